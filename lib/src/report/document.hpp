#pragma once

#include <edgetune/report.hpp>
#include <nlohmann/json.hpp>

#include "report/text_table.hpp"
#include "support/basics.hpp"

namespace edgetune::detail {

/// NaN and infinity become null.
using Json = nlohmann::ordered_json;

/// A report in the making. Each part goes to the terminal's text and to the HTML at once, and is
/// escaped for both.
class Document {
 public:
  explicit Document(std::string title) { report_.title = std::move(title); }

  /// Lines stand directly below each other, and are never broken.
  Document& line(std::string_view text);
  /// Prose, broken to fit a terminal.
  Document& paragraph(std::string_view text);
  Document& table(const TextTable& table);
  /// A table of the object's plain values, by their keys.
  Document& fields(const Json& object);

  /// These four are for the HTML alone,
  Document& heading(std::string_view text);
  Document& caption(std::string_view text);
  Document& plots(const std::vector<std::string>& svgs);
  Document& html_table(const TextTable& table);
  /// and this for the terminal alone.
  Document& terminal_table(const TextTable& table);

  /// Takes the place of the first table as the CSV, and gives the curves.
  Document& data(const TextTable& figures, const TextTable& curves);

  Document& note(std::string text);
  Report finish(const Json& json);

 private:
  void begin_text(bool is_table);

  Report report_;
  std::vector<std::string> svgs_;
  bool after_table_ = false;
};

/// "<tag>text</tag>", with the text escaped.
std::string element(std::string_view tag, std::string_view text);

/// Without its folders.
std::string file_title(const std::string& origin);

}  // namespace edgetune::detail
