#include "report/error_plot.hpp"

#include <algorithm>
#include <array>

#include "report/labels.hpp"
#include "support/basics.hpp"
#include "text/escape.hpp"

namespace edgetune::detail {
namespace {

constexpr double left = 56;
constexpr double top = 34;
constexpr double width = 470;
constexpr double height = 270;
constexpr double legend_line = 17;

/// Okabe and Ito's colours, which stay apart for colour-blind readers.
constexpr std::array palette{"#777777", "#e69f00", "#0072b2", "#cc79a7",
                             "#009e73", "#56b4e9", "#000000"};

constexpr const char* last_colour = "#d55e00";  // The design or the user's weights come last.

struct Axes {
  double last_iteration;
  double tick;
  double least_log;

  double x(double iteration) const { return left + width * iteration / last_iteration; }
  double y(double error) const {
    return top + height * std::clamp(std::log10(error) / least_log, 0.0, 1.0);
  }
};

/// It shows at most five times the fastest contender's run, or the slow ones would flatten it.
Axes axes_for(const std::vector<Contender>& contenders, double tolerance) {
  const auto length = [](const Contender& c) { return c.curve.back().iteration; };
  int fastest = std::numeric_limits<int>::max() / 5;
  for (const Contender& c : contenders) {
    if (c.grouping == contenders[0].grouping && c.arrived) fastest = std::min(fastest, length(c));
  }
  const double shown = std::min(length(std::ranges::max(contenders, {}, length)), 5 * fastest);
  double tick = std::pow(10, std::floor(std::log10(std::max(shown / 5, 1.0))));
  tick *= shown / tick > 35 ? 10 : shown / tick > 15 ? 5 : shown / tick > 8 ? 2 : 1;
  return {tick * std::ceil(shown / tick), tick, std::log10(tolerance)};
}

std::string grid(const Axes& axes) {
  std::string svg;
  for (int power = 0; power >= axes.least_log - 1e-9; power -= axes.least_log < -9 ? 2 : 1) {
    svg += fmt::format(
        R"(<path d="M{} {:.1f}h{}" stroke="#e4e4e4"/><text x="{}" y="{:.1f}" text-anchor="end">{}</text>)",
        left, axes.y(std::pow(10, power)), width, left - 6, axes.y(std::pow(10, power)) + 4,
        power == 0 ? "1" : fmt::format("1e{}", power));
  }
  for (int step = 0; step * axes.tick <= axes.last_iteration; ++step) {
    svg += fmt::format(
        R"(<path d="M{0:.1f} {1}v{2}" stroke="#e4e4e4"/><text x="{0:.1f}" y="{3}" text-anchor="middle">{4}</text>)",
        axes.x(step * axes.tick), top, height, top + height + 16, step * axes.tick);
  }
  return svg +
         fmt::format(
             R"svg(<text x="{}" y="{}" text-anchor="middle">iteration</text>)svg"
             R"svg(<text transform="translate(13 {}) rotate(-90)" text-anchor="middle">error</text>)svg",
             left + width / 2, top + height + 33, top + height / 2);
}

std::string band_and_line(const Contender& contender, const Axes& axes, const char* colour,
                          const std::string& stroke) {
  std::string upper;
  std::vector<std::string> lower;
  std::string median;
  bool median_arrived = false;
  const int stride =
      1 + static_cast<int>(axes.last_iteration / width);  // A point a pixel is enough.
  for (const CurvePoint& point : contender.curve) {
    if (point.iteration > axes.last_iteration) break;
    if ((point.iteration - 1) % stride != 0 && &point != &contender.curve.back()) continue;
    const auto at = [&](double error) {
      return fmt::format("{:.1f},{:.1f} ", axes.x(point.iteration), axes.y(error));
    };
    upper += at(point.p95);
    lower.push_back(at(point.p5));
    if (!median_arrived) median += at(point.median);
    median_arrived = median_arrived || axes.y(point.median) >= top + height;
  }
  std::for_each(lower.rbegin(), lower.rend(), [&](const std::string& point) { upper += point; });
  return fmt::format(
      R"(<polygon points="{}" fill="{}" fill-opacity=".18"/><polyline points="{}" fill="none" {}/>)",
      upper, colour, median, stroke);
}

}  // namespace

std::string error_plot(const std::string& title, const std::vector<Contender>& contenders,
                       double tolerance) {
  const Axes axes = axes_for(contenders, tolerance);
  const double legend_top = top + height + 54;
  const int legend_rows = (count(contenders) + 1) / 2;
  std::string svg = fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 550 {0}" role="img" font-family="sans-serif" font-size="12">)"
      R"(<title>{1}</title><rect width="100%" height="100%" fill="#fff"/>)"
      R"(<text x="{2}" y="20" font-size="14" font-weight="bold">{1}</text>{3})",
      legend_top + legend_rows * legend_line, escape_markup(title), left, grid(axes));
  const bool mixes_groupings = std::ranges::count(contenders, contenders[0].grouping,
                                                  &Contender::grouping) < count(contenders);
  const bool mixes_tunings =
      std::ranges::count(contenders, contenders[0].tuning, &Contender::tuning) < count(contenders);
  for (int c = 0; c < count(contenders); ++c) {
    const Contender& contender = contenders[c];
    const char* colour = c + 1 == count(contenders) ? last_colour : palette[c % palette.size()];
    const bool repeats = c >= count(palette) && c + 1 < count(contenders);
    const std::string stroke = fmt::format(R"(stroke="{}" stroke-width="2"{})", colour,
                                           repeats ? R"( stroke-dasharray="5 3")" : "");
    const std::string label =
        weights_label(contender.name, contender.sampled) +
        (mixes_groupings && std::isnan(contender.gap) ? ", " + contender.grouping : "") +
        (mixes_tunings && !std::isnan(contender.theta)
             ? fmt::format(", θ = {:.2f}", contender.theta)
             : "");
    const int column = c / legend_rows;
    const double x = left + column * width / 2;
    const double y = legend_top + c % legend_rows * legend_line;
    svg += band_and_line(contender, axes, colour, stroke);
    svg += fmt::format(R"(<path d="M{} {}h20" {}/><text x="{}" y="{}">{}</text>)"
                       "\n",
                       x, y - 4, stroke, x + 26, y, escape_markup(label));
  }
  return svg + "</svg>\n";
}

}  // namespace edgetune::detail
