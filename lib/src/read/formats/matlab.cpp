#include "read/formats/matlab.hpp"

#include <algorithm>

#include "support/limits.hpp"
#include "text/strings.hpp"

namespace edgetune::detail::matlab {
namespace {

bool is_name_character(char c) {
  return is_digit(c) || c == '_' || c == '.' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

bool is_one_of(char c, std::string_view characters) {
  return characters.find(c) != std::string_view::npos;
}

class Splitter {
 public:
  explicit Splitter(const Source& source) : source_(source) {}

  std::vector<Statement> split() && {
    int block_comments = 0;
    for (std::string_view rest = source_.text; !rest.empty();) {
      const std::string_view line = take_line(rest);
      ++line_;
      if (trim(line) == "%{" || trim(line) == "#{") ++block_comments;
      read_line(block_comments > 0 ? "" : line);
      if (block_comments > 0 && (trim(line) == "%}" || trim(line) == "#}")) --block_comments;
    }
    if (depth_ > 0) source_.fail(now_.line, "a bracket in this statement is never closed");
    end_statement();
    return std::move(all_);
  }

 private:
  void read_line(std::string_view line) {
    for (std::size_t at = 0; at < line.size() && !is_one_of(line[at], "%#"); ++at) {
      if (line.substr(at).starts_with("...")) return add('\v');
      const char c = line[at];
      const char before = at > 0 ? line[at - 1] : ' ';
      const bool transposes = c == '\'' && (is_name_character(before) || is_one_of(before, ")]}'"));
      if (is_one_of(c, "'\"") && !transposes) {
        at = end_of_string(line, at);
        add('"');
      } else if (depth_ == 0 && is_one_of(c, ";,")) {
        end_statement();
      } else {
        depth_ = std::max(0, depth_ + int{is_one_of(c, "([{")} - int{is_one_of(c, ")]}")});
        const bool compares = is_one_of(before, "=<>~!") || line.substr(at).starts_with("==");
        if (c == '=' && depth_ == 0 && !compares && !now_.assigns()) now_.equals = now_.text.size();
        add(c);
      }
    }
    depth_ > 0 ? add('\n') : end_statement();
  }

  std::size_t end_of_string(std::string_view line, std::size_t open) const {
    for (std::size_t at = open + 1; at < line.size(); ++at) {
      if (line[at] != line[open]) continue;
      if (at + 1 == line.size() || line[at + 1] != line[open]) return at;
      ++at;
    }
    source_.fail(line_, "a quotation mark is never closed");
  }

  void add(char c) {
    if (now_.text.empty() && is_blank(c)) return;
    if (now_.text.empty()) now_.line = line_;
    now_.text += c;
  }

  void end_statement() {
    if (!now_.text.empty()) all_.push_back(std::exchange(now_, {}));
  }

  const Source& source_;
  std::vector<Statement> all_;
  Statement now_;
  int line_ = 0;
  int depth_ = 0;
};

}  // namespace

std::vector<Statement> statements_of(const Source& source) {
  return Splitter(source).split();
}

std::string_view take_name(std::string_view& text) {
  const auto* begin = std::ranges::find_if(text, is_name_character);
  const auto* end = std::find_if_not(begin, text.end(), is_name_character);
  text = {end, text.end()};
  return {begin, end};
}

std::optional<std::vector<Row>> literal_matrix(const Source& source, const Statement& statement) {
  std::string_view rest = trim(statement.value());
  if (!rest.starts_with('[') || rest.find_first_of("[]", 1) != rest.size() - 1) return std::nullopt;
  int line =
      statement.line + static_cast<int>(std::count(statement.text.data(), rest.data(), '\v'));
  rest.remove_prefix(1);
  std::vector<Row> rows;
  for (Row row; !rest.empty();) {
    const std::size_t length = rest.find_first_of(" \t\v,;\n]");
    if (length > 0) {
      if (row.cells.empty()) row.line = line;
      if (count(row.cells) == limits::columns)
        source.fail(line, "the row passes the limit of {} cells", limits::columns);
      row.cells.push_back(rest.substr(0, length));
    } else {
      if (is_one_of(rest[0], ";\n]") && !row.cells.empty()) rows.push_back(std::exchange(row, {}));
      line += static_cast<int>(is_one_of(rest[0], "\n\v"));
    }
    rest.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return rows;
}

}  // namespace edgetune::detail::matlab
