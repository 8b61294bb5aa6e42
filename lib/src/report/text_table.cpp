#include "report/text_table.hpp"

#include <algorithm>

#include "support/basics.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

int characters_in(std::string_view text) {
  return static_cast<int>(std::ranges::count_if(text, [](char c) { return (c & 0xc0) != 0x80; }));
}

}  // namespace

std::string TextTable::plain() const {
  std::vector<int> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (int c = 0; c < count(row); ++c)
      widths[c] = std::max(widths[c], characters_in(escape_terminal(row[c])));
  }
  std::string text;
  for (const auto& row : rows) {
    for (int c = 0; c < count(row); ++c) {
      const std::string cell = escape_terminal(row[c]);
      const std::string padding(widths[c] - characters_in(cell), ' ');
      text.append(c == 0 ? "" : "  ").append(c < text_columns ? cell + padding : padding + cell);
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  return text;
}

std::string TextTable::html() const {
  std::string text = "<table>\n";
  for (int r = 0; r < count(rows); ++r) {
    text += "<tr>";
    for (int c = 0; c < count(rows[r]); ++c) {
      text += fmt::format("<{0}{1}>{2}</{0}>", r == 0 ? "th" : "td",
                          c < text_columns ? " class=\"text\"" : "", escape_markup(rows[r][c]));
    }
    text += "</tr>\n";
  }
  return text + "</table>\n";
}

std::string TextTable::csv() const {
  std::string text;
  for (const auto& row : rows) {
    for (int c = 0; c < count(row); ++c) {
      const bool is_figure = c >= text_columns;
      if (c > 0) text += ',';
      if (row[c].empty() || (is_figure && row[c] == "-")) continue;
      text += is_figure && parse_number(row[c]) ? row[c] : escape_cell(row[c]);
    }
    text += '\n';
  }
  return text;
}

std::string TextTable::tex() const {
  std::string columns(rows.empty() ? 0 : rows.front().size(), 'r');
  std::fill_n(columns.begin(), std::min(text_columns, count(columns)), 'l');
  std::string text = "\\begin{tabular}{" + columns + "}\n\\hline\n";
  for (int r = 0; r < count(rows); ++r) {
    for (int c = 0; c < count(rows[r]); ++c)
      text.append(c == 0 ? "" : " & ").append(escape_tex(rows[r][c]));
    text += r == 0 ? " \\\\\n\\hline\n" : " \\\\\n";
  }
  return text + "\\hline\n\\end{tabular}\n";
}

std::string figure(double value, int digits) {
  return std::isnan(value) ? "-" : fmt::format("{:.{}g}", value, digits);
}

std::string rate_figure(double gap) {
  if (std::isnan(gap)) return "-";
  return gap < 1e-3 ? fmt::format("1 - {:.3e}", gap) : fmt::format("{:.6f}", 1 - gap);
}

std::string theta_figure(double theta) {
  return theta > 0.9999 ? fmt::format("1 - {:.1e}", 1 - theta) : figure(theta);
}

std::string count_figure(double value) {
  return std::isnan(value) ? "-" : fmt::format("{:.1f}", value);
}

}  // namespace edgetune::detail
