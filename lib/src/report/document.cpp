#include "report/document.hpp"

#include "text/escape.hpp"
#include "text/strings.hpp"

namespace edgetune {
namespace detail {
namespace {

constexpr std::size_t terminal_width = 100;

// Every rule stays within the report, since a notebook shows it inside a page of its own.
constexpr std::string_view report_style = R"(
.edgetune .plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)); gap: 1em; align-items: start; margin: 1em 0; }
.edgetune .scroll { overflow-x: auto; margin: 1em 0; }
.edgetune table { border-collapse: collapse; font-size: 14px; font-variant-numeric: tabular-nums; }
.edgetune th, .edgetune td { padding: .15em .6em; text-align: right; white-space: nowrap; border-bottom: 1px solid #e4e4e4; }
.edgetune .text { text-align: left; }
)";

std::string box(std::string_view kind, std::string_view markup) {
  return fmt::format("<div class=\"{}\">\n{}</div>\n", kind, markup);
}

std::string wrapped(std::string_view prose) {
  std::string text;
  std::size_t line_start = 0;
  for (std::string_view word; !(word = take_word(prose)).empty(); text += escape_terminal(word)) {
    if (text.empty()) continue;
    const bool fits = text.size() - line_start + word.size() < terminal_width;
    text += fits ? ' ' : '\n';
    if (!fits) line_start = text.size();
  }
  return text + '\n';
}

}  // namespace

/// A table has a blank line on each side.
void Document::begin_text(bool is_table) {
  if (!report_.text.empty() && (is_table || after_table_)) report_.text += '\n';
  after_table_ = is_table;
}

Document& Document::line(std::string_view text) {
  begin_text(false);
  report_.text += escape_terminal(text) + '\n';
  return caption(text);
}

Document& Document::paragraph(std::string_view text) {
  begin_text(false);
  report_.text += wrapped(text);
  return caption(text);
}

Document& Document::table(const TextTable& table) {
  return terminal_table(table).html_table(table);
}

Document& Document::fields(const Json& object) {
  TextTable rows{{}, 2};
  for (const auto& entry : object.items()) {
    const Json& value = entry.value();
    if (value.is_null() || value.is_array()) continue;
    rows.rows.push_back({entry.key(), value.is_string() ? value.get<std::string>() : value.dump()});
  }
  return table(rows);
}

Document& Document::terminal_table(const TextTable& table) {
  begin_text(true);
  report_.text += table.plain();
  return *this;
}

Document& Document::html_table(const TextTable& table) {
  report_.html += box("scroll", table.html());
  return *this;
}

Document& Document::heading(std::string_view text) {
  report_.html += element("h2", text);
  return *this;
}

Document& Document::caption(std::string_view text) {
  report_.html += element("p", text);
  return *this;
}

Document& Document::plots(const std::vector<std::string>& svgs) {
  report_.html += box("plots", std::accumulate(svgs.begin(), svgs.end(), std::string()));
  return *this;
}

Document& Document::note(std::string text) {
  report_.notes.push_back(std::move(text));
  return *this;
}

Report Document::finish(const Json& json) {
  report_.json = json.dump(1, ' ', true, Json::error_handler_t::replace) + '\n';
  report_.html = box("edgetune", fmt::format("<style>{}</style>\n{}", report_style, report_.html));
  return std::move(report_);
}

std::string element(std::string_view tag, std::string_view text) {
  return fmt::format("<{0}>{1}</{0}>\n", tag, escape_markup(text));
}

std::string file_title(const std::string& origin) {
  return std::filesystem::path(origin).filename().string();
}

}  // namespace detail

std::string page(const Report& report, const std::string& more) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{}<style>body {{ font: 15px/1.5 sans-serif; color: #222; background: #fff; max-width: 1140px; margin: 2em auto; padding: 0 1em; }}</style></head><body>
{}{}{}</body></html>
)",
                     detail::element("title", report.title), detail::element("h1", report.title),
                     report.html, more);
}

std::string printable(std::string_view text) {
  return detail::escape_terminal(text);
}

}  // namespace edgetune
