#include "report/document.hpp"

#include <edgetune/files.hpp>

#include "text/escape.hpp"
#include "text/source.hpp"
#include "text/strings.hpp"

namespace edgetune {
namespace detail {
namespace {

constexpr std::size_t terminal_width = 100;

// Every rule stays within the report, since a notebook shows it inside a page of its own.
constexpr std::string_view report_style = R"(
.edgetune .plots { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 440px), 1fr)); gap: 1em; align-items: start; margin: 1em 0; }
.edgetune .scroll { overflow-x: auto; margin: 1em 0; }
.edgetune table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums; }
.edgetune th, .edgetune td { padding: .15em .45em; text-align: right; white-space: nowrap; border-bottom: 1px solid #e4e4e4; }
.edgetune .text { text-align: left; }
.edgetune .verdict tr > :last-child { position: sticky; right: 0; color: #222; background: #f4f4f4; }
.edgetune p { overflow-wrap: anywhere; }
)";

std::string box(std::string_view kind, std::string_view markup) {
  return fmt::format("<div class=\"{}\">\n{}</div>\n", kind, markup);
}

/// One picture of them all, two in a row. Each has a viewBox that starts at 0 0.
std::string side_by_side(const std::vector<std::string>& svgs) {
  std::string body;
  double width = 0;
  double height = 0;
  double x = 0;
  double y = 0;
  for (int placed = 0; const std::string& svg : svgs) {
    constexpr std::string_view key = R"(viewBox="0 0 )";
    const std::size_t found = svg.find(key);
    if (found == std::string::npos) continue;
    std::string_view size = std::string_view(svg).substr(found + key.size());
    size = size.substr(0, size.find('"'));
    const double own_width = parse_number(take_word(size)).value_or(0);
    const double own_height = parse_number(take_word(size)).value_or(0);
    if (placed++ % 2 == 0) std::tie(x, y) = std::pair(0, height);
    body += fmt::format(R"(<svg x="{}" y="{}" width="{}" height="{}"{})", x, y, own_width,
                        own_height, svg.substr(std::size("<svg") - 1));
    width = std::max(width, x += own_width);
    height = std::max(height, y + own_height);
  }
  if (body.empty()) return "";
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}">)"
      "\n{2}</svg>\n",
      width, height, body);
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
  const bool has_verdict = !table.rows.empty() && table.rows.front().back().starts_with("vs ");
  report_.html += box(has_verdict ? "scroll verdict" : "scroll", table.html());
  if (report_.tex.empty()) std::tie(report_.csv, report_.tex) = std::pair(table.csv(), table.tex());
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
  svgs_.insert(svgs_.end(), svgs.begin(), svgs.end());
  report_.html += box("plots", std::accumulate(svgs.begin(), svgs.end(), std::string()));
  return *this;
}

Document& Document::data(const TextTable& figures, const TextTable& curves) {
  report_.csv = figures.csv();
  report_.trace = curves.csv();
  return *this;
}

Document& Document::note(std::string text) {
  report_.notes.push_back(std::move(text));
  return *this;
}

Report Document::finish(const Json& json) {
  report_.json = json.dump(1, ' ', true, Json::error_handler_t::replace) + '\n';
  report_.html = box("edgetune", fmt::format("<style>{}</style>\n{}", report_style, report_.html));
  report_.svg = side_by_side(svgs_);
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

void write_report(const std::filesystem::path& path, const Report& report,
                  const std::function<std::string()>& more) {
  check_output(path, Content::report);
  const std::string extension = detail::extension_of(path.string());
  const std::string* part = extension == "svg"   ? &report.svg
                            : extension == "csv" ? &report.csv
                            : extension == "tex" ? &report.tex
                                                 : nullptr;
  if (part == nullptr) return write_text(path, page(report, more ? more() : ""));
  if (part->empty())
    detail::refuse("cannot write {}: this report has no {}", path.string(),
                   extension == "svg" ? "plot" : "table");
  write_text(path, *part);
}

std::string printable(std::string_view text) {
  return detail::escape_terminal(text);
}

}  // namespace edgetune
