#include <edgetune/report.hpp>

#include <algorithm>
#include <complex>

#include "network/graph.hpp"
#include "network/grouping.hpp"
#include "network/routes.hpp"
#include "network/weighting.hpp"
#include "problem/known_links.hpp"
#include "problem/problem_weights.hpp"
#include "report/document.hpp"
#include "report/labels.hpp"
#include "support/basics.hpp"
#include "support/random.hpp"
#include "text/escape.hpp"

namespace edgetune {
namespace detail {
namespace {

/// Past this many incidences a drawing is a blot, and too large for a browser.
constexpr int most_drawn_incidences = 60'000;
using Point = std::complex<double>;

constexpr int most_pivots = 200;
constexpr int sweeps = 40;
constexpr int most_labels = 70;
constexpr double canvas_width = 1000;
constexpr double canvas_height = 640;
constexpr double margin = 40;

/// Stress minimization by stochastic descent, on the links and the distances to some pivots.
std::vector<Point> lay_out(const Graph& graph) {
  std::vector<int> pivots{sweep_from_rim(graph).order.back()};
  std::vector<std::vector<int>> distances;
  std::vector<int> nearest(graph.size(), graph.size());
  while (count(distances) < std::min(most_pivots, graph.size())) {
    distances.push_back(sweep_from(graph, pivots.back()).depth);
    for (int v = 0; v < graph.size(); ++v) nearest[v] = std::min(nearest[v], distances.back()[v]);
    pivots.push_back(static_cast<int>(std::ranges::max_element(nearest) - nearest.begin()));
  }
  Random random(1);
  std::vector<Point> points(graph.size());
  for (int v = 0; v < graph.size(); ++v) {
    points[v] = {distances[0][v] + random.uniform(),
                 distances[2 % count(distances)][v] + random.uniform()};
  }
  const double first_rate = square(std::ranges::max(distances[0]));
  for (int sweep = 0; sweep < sweeps; ++sweep) {
    const double rate = first_rate * std::pow(0.05 / first_rate, sweep / (sweeps - 1.0));
    for (int v = 0; v < graph.size(); ++v) {
      const auto pull = [&](int other, double distance) {
        const Point offset = points[v] - points[other];
        const double length = std::sqrt(std::norm(offset)) + 1e-9;
        points[v] -= std::min(0.5, rate / square(distance)) * (1 - distance / length) * offset;
      };
      for (int draw = 0; draw < count(distances); ++draw) {
        const int p = random.below(count(distances));
        if (pivots[p] != v) pull(pivots[p], distances[p][v]);
      }
      for (const int other : graph.neighbors(v)) pull(other, 1);
    }
  }
  return points;
}

/// Turns the longest extent sideways, and scales the points into the canvas.
void fit_to_canvas(std::vector<Point>& points) {
  const Point center =
      std::accumulate(points.begin(), points.end(), Point()) / static_cast<double>(points.size());
  Point moment;
  for (Point& point : points) {
    point -= center;
    moment += point * point;
  }
  for (Point& point : points) point *= std::polar(1.0, -std::arg(moment) / 2);
  const auto [west, east] = std::ranges::minmax(points, {}, [](Point p) { return p.real(); });
  const auto [north, south] = std::ranges::minmax(points, {}, [](Point p) { return p.imag(); });
  const Point middle((west + east).real() / 2, (north + south).imag() / 2);
  const double scale = 1 / std::max((east - west).real() / (canvas_width - 2 * margin),
                                    (south - north).imag() / (canvas_height - 2 * margin));
  for (Point& point : points)
    point = scale * (point - middle) + Point(canvas_width / 2, canvas_height / 2);
}

/// A broad band under each of those links.
std::string highlights(const std::vector<Edge>& links, std::string_view colour,
                       std::string_view tip, const NetworkData& network,
                       const std::vector<Point>& points) {
  std::string bands;
  for (const auto [a, b] : links) {
    bands += fmt::format(
        R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}">{}</path>)", points[a].real(), points[a].imag(),
        points[b].real(), points[b].imag(),
        element("title", fmt::format("{}: {},{}", tip, network.name_of(a), network.name_of(b))));
  }
  return fmt::format(
      R"(<g stroke="{}" stroke-width="16" stroke-opacity=".5" stroke-linecap="round">{}</g>)",
      colour, bands);
}

/// An SVG with a line from each member to its group, as thick as its weight.
std::string network_drawing(const NetworkData& network, const Weighting& weighting,
                            const std::vector<Edge>& critical, const std::vector<Edge>& cutting) {
  const Groups& groups = weighting.groups;
  const int nodes = network.node_count;
  std::vector<Point> points = lay_out(graph_of(network));
  fit_to_canvas(points);
  const double pen = std::clamp(80 / std::sqrt(nodes), 2.5, 9.0);
  const double heaviest = std::ranges::max(weighting.weights);
  const auto thickness = [&](int k) {
    return 0.3 + pen * std::sqrt(weighting.weights[k] / heaviest);
  };
  const auto name = [&](int node) { return escape_markup(network.name_of(node)); };

  std::string lines;
  std::vector<Edge> idle;
  std::ranges::set_difference(network.edges, links_of(groups), std::back_inserter(idle), {},
                              ends_of, ends_of);
  if (count(idle) > most_drawn_incidences) idle.clear();
  for (const auto [a, b] : idle) {
    lines += fmt::format(
        R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke="#bbbbbb" stroke-dasharray="2 3"/>)",
        points[a].real(), points[a].imag(), points[b].real(), points[b].imag());
  }
  std::string discs;
  for (int j = 0; j < groups.size(); ++j) {
    const int center = groups.centers[j];
    Point hub;
    for (const int node : groups[j]) hub += points[node] / static_cast<double>(groups[j].size());
    if (center != Groups::no_center) hub = points[center];
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      const int node = groups.members[k];
      const Point at = points[node];
      const std::string tip = fmt::format("<title>{} in group {}: weight {:.4g}</title>",
                                          name(node), j, weighting.weights[k]);
      if (node == center) {
        discs += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}">{}</circle>)", at.real(),
                             at.imag(), pen / 4 + thickness(k), tip);
      } else {
        lines +=
            fmt::format(R"(<path d="M{:.1f} {:.1f}L{:.1f} {:.1f}" stroke-width="{:.2f}">{}</path>)"
                        "\n",
                        at.real(), at.imag(), hub.real(), hub.imag(), thickness(k), tip);
      }
    }
  }
  std::string dots;
  for (int node = 0; node < nodes; ++node) {
    const Point at = points[node];
    dots += fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="{:.1f}"><title>{}</title></circle>)"
                        "\n",
                        at.real(), at.imag(), pen / 3, name(node));
    if (nodes > most_labels) continue;
    dots += fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="middle">{}</text>)", at.real(),
                        at.imag() - pen - 4, name(node));
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {} {}" role="img" font-family="sans-serif" font-size="12">)"
      R"(<title>The network and its weights</title>{}{}<g stroke="#0072b2" stroke-opacity=".65">{}</g>)"
      R"(<g fill="#e69f00">{}</g><g fill="#222">{}</g></svg>)"
      "\n",
      canvas_width, canvas_height,
      highlights(cutting, "#cc79a7", "cuts the groups apart", network, points),
      highlights(critical, "#d55e00", "critical link", network, points), lines, discs, dots);
}

std::string drawing_section(const NetworkData& network, const Weighting& weighting,
                            const std::vector<Edge>& critical = {}) {
  const std::string heading =
      element("h2", fmt::format("The network, with the '{}' weights",
                                weights_label(weighting.name, weighting.sampled)));
  if (count(weighting.weights) > most_drawn_incidences) {
    return heading + element("p", fmt::format("It has more than {} incidences, too many to draw.",
                                              most_drawn_incidences));
  }
  const std::vector<Edge> cutting = cutting_links(weighting.groups, network.edges);
  std::string key =
      "A line joins a node to its group, and is thicker for a larger weight; a disc is a centre's "
      "own weight. Point at either to read it. A dotted link is not used.";
  if (!critical.empty()) key += " Red marks the links whose failure slows the solver the most.";
  if (!cutting.empty())
    key += " Pink marks those whose failure cuts the groups apart, but not the network.";
  return heading + element("p", key) + network_drawing(network, weighting, critical, cutting);
}

}  // namespace
}  // namespace detail

using namespace detail;

std::string drawing(const Network& network, const Weighting& weighting) {
  return drawing(network, weighting, {});
}

std::string drawing(const Network& network, const Weighting& weighting,
                    const std::vector<Edge>& critical_links) {
  const NetworkData& data = NetworkData::of(network);
  validate(weighting, data);
  const KnownLinks links(data);
  for (const auto [a, b] : critical_links) links.require(a, b);
  return drawing_section(data, weighting, critical_links);
}

std::string drawing(const ConsensusProblem& problem, const Weighting& weighting) {
  const ProblemData& data = ProblemData::of(problem);
  if (!data.network || data.network->component_count() > 1) return "";
  bind(data, weighting);
  Weighting in_network = weighting;
  in_network.groups = relabelled(weighting.groups, data.in_network, data.network->node_count());
  return drawing_section(NetworkData::of(*data.network), in_network);
}

}  // namespace edgetune
