#include "report/bar_chart.hpp"

#include <algorithm>

#include "support/basics.hpp"
#include "text/escape.hpp"

namespace edgetune::detail {

std::string bar_chart(const std::string& title, std::vector<Bar> bars) {
  constexpr int label_width = 150;
  constexpr int longest_bar = 330;
  constexpr int first_row = 34;
  constexpr int row_height = 24;
  std::erase_if(bars, [](const Bar& bar) { return !is_positive(bar.value); });
  if (bars.empty()) return "";
  const double largest = std::ranges::max(bars, {}, &Bar::value).value;
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 550 {0}" role="img" font-family="sans-serif" font-size="12">)"
      R"(<title>{1}</title><rect width="100%" height="100%" fill="#fff"/>)"
      R"(<text x="{2}" y="20" font-size="14" font-weight="bold">{1}</text>)",
      first_row + count(bars) * row_height, escape_markup(title), label_width);
  for (int b = 0; b < count(bars); ++b) {
    const double length = longest_bar * bars[b].value / largest;
    const int y = first_row + b * row_height;
    svg += fmt::format(
        R"(<text x="{0}" y="{1}" text-anchor="end">{2}</text><rect x="{3}" y="{4}" width="{5:.1f}" height="16" fill="{6}"/>)"
        R"(<text x="{7:.1f}" y="{1}">{8}</text>)",
        label_width - 8, y + 12, escape_markup(bars[b].label), label_width, y, length,
        b + 1 == count(bars) ? "#d55e00" : "#999999", label_width + length + 6,
        escape_markup(bars[b].text));
  }
  return svg + "</svg>\n";
}

}  // namespace edgetune::detail
