#include "problem/opf.hpp"

#include <algorithm>
#include <map>

#include "network/partition.hpp"
#include "problem/problem_builder.hpp"
#include "problem/qp/central.hpp"
#include "support/limits.hpp"

namespace edgetune::detail {
namespace {

constexpr double load_spread = 0.1;

using Terms = std::vector<std::pair<int, double>>;

/// One area's QP, as it is written down.
struct Area {
  int variable(const std::string& name) {
    const auto [entry, is_new] = index.try_emplace(name, count(variables));
    if (is_new) {
      variables.push_back(name);
      q.push_back(0);
    }
    return entry->second;
  }

  /// Returns the row, or -1 for a range that bounds nothing.
  int constrain(const Terms& terms, Range range) {
    if (range.low == -infinity && range.high == infinity) return -1;
    std::map<int, double> merged;
    for (const auto& [column, value] : terms) merged[column] += value;
    for (const auto& [column, value] : merged) add_entry(A, count(l), column, value);
    l.push_back(range.low);
    u.push_back(range.high);
    return count(l) - 1;
  }

  std::string name;
  std::vector<std::string> variables{};
  std::map<std::string, int> index{};
  SparseMatrix P{};
  Vector q{};
  SparseMatrix A{};
  Vector l{};
  Vector u{};
  double fixed_cost = 0;
};

/// The areas' QPs, at the case's own loads.
class Model {
 public:
  explicit Model(const Grid& grid)
      : grid_(grid), injections_(grid.buses.size()), demands_(grid.buses.size()) {
    std::map<std::string, int> known;
    for (const Grid::Bus& bus : grid.buses) {
      const auto [entry, is_new] = known.try_emplace(bus.area, count(areas_));
      if (is_new) areas_.push_back({"area " + bus.area});
      area_of_.push_back(entry->second);
    }
    for (int bus = 0; bus < count(grid.buses); ++bus) add_bus(bus);
    for (const Grid::Unit& unit : grid.units) add_unit(unit);
    for (const Grid::Line& line : grid.lines) add_line(line);
    for (int bus = 0; bus < count(grid.buses); ++bus) {
      balance_row_.push_back(
          area_at(bus).constrain(injections_[bus], {demands_[bus], demands_[bus]}));
    }
    // A QP has no constant term, so a variable that is held at 1 carries it.
    for (Area& area : areas_) {
      if (area.fixed_cost == 0) continue;
      const int one = area.variable("fixed cost of " + area.name);
      area.q[one] = area.fixed_cost;
      area.constrain({{one, 1}}, {1, 1});
    }
  }

  ProblemData problem() const {
    ProblemBuilder builder(grid_.origin);
    for (const std::string& note : grid_.notes) builder.note(note);
    for (const Area& area : areas_) {
      builder.add_node(area.name, area.variables, {area.P, area.q, area.A, area.l, area.u});
    }
    return std::move(builder).finish();
  }

  /// Each load changes by up to `spread` of itself.
  Quadratics with_other_loads(Quadratics nodes, double spread, Random& random) const {
    for (int bus = 0; bus < count(grid_.buses); ++bus) {
      Quadratic& qp = nodes[area_of_[bus]];
      qp.u[balance_row_[bus]] = qp.l[balance_row_[bus]] +=
          grid_.buses[bus].load * random.uniform(-spread, spread);
    }
    return nodes;
  }

 private:
  Area& area_at(int bus) { return areas_[area_of_[bus]]; }
  int angle(Area& area, int bus) const { return area.variable("va " + grid_.buses[bus].name); }

  void add_bus(int bus) {
    const int own = angle(area_at(bus), bus);
    if (const auto fixed = grid_.buses[bus].fixed_angle)
      area_at(bus).constrain({{own, 1}}, {*fixed, *fixed});
    demands_[bus] = grid_.buses[bus].load + grid_.buses[bus].shunt;
  }

  void add_unit(const Grid::Unit& unit) {
    Area& area = area_at(unit.bus);
    const int output = area.variable(fmt::format("pg {}", unit.number));
    area.constrain({{output, 1}}, unit.output);
    injections_[unit.bus].emplace_back(output, 1);
    if (unit.curvature != 0) add_entry(area.P, output, output, unit.curvature);
    if (unit.pieces.size() == 1) {
      area.q[output] = unit.pieces[0].slope;
      area.fixed_cost += unit.pieces[0].constant;
      return;
    }
    // The cost is a variable above every piece, in units that make it about as large as the output.
    double scale = 1;
    for (const Grid::Piece& piece : unit.pieces) scale = std::max(scale, std::abs(piece.slope));
    const int cost = area.variable(fmt::format("scaled cost {}", unit.number));
    area.q[cost] = scale;
    for (const auto& [constant, slope] : unit.pieces) {
      area.constrain({{cost, 1}, {output, -slope / scale}}, {.low = constant / scale});
    }
  }

  void add_line(const Grid::Line& line) {
    const double b = line.susceptance;
    const double offset = b * line.shift;
    const auto flow_in = [&](Area& area, double sign) {
      return Terms{{angle(area, line.from), sign * b}, {angle(area, line.to), -sign * b}};
    };
    const bool is_tie = area_of_[line.from] != area_of_[line.to];
    for (const auto& [bus, sign] : {std::pair(line.from, -1.0), std::pair(line.to, 1.0)}) {
      Area& area = area_at(bus);
      std::ranges::copy(flow_in(area, sign), std::back_inserter(injections_[bus]));
      demands_[bus] += sign * offset;
      if (!is_tie && sign > 0) continue;
      area.constrain(flow_in(area, 1), limits_of(line));
      if (!is_tie) continue;
      Terms definition = flow_in(area, 1);
      definition.emplace_back(area.variable(fmt::format("flow {}", line.number)), -1);
      area.constrain(definition, {offset, offset});
    }
  }

  /// The rating and the limits on the angle both bound susceptance * (angle_from - angle_to).
  Range limits_of(const Grid::Line& line) const {
    const double b = line.susceptance;
    const auto [low, high] = std::minmax({b * line.angle.low, b * line.angle.high});
    const Range both{std::max(low, b * line.shift - line.rating),
                     std::min(high, b * line.shift + line.rating)};
    if (both.low <= both.high) return both;
    refuse("{}: branch {} cannot meet both its rating and its limits on the angle", grid_.origin,
           line.number);
  }

  const Grid& grid_;
  std::vector<Area> areas_;
  std::vector<int> area_of_;
  std::vector<Terms> injections_;  ///< What flows into each bus, which must equal its demand.
  Vector demands_;
  std::vector<int> balance_row_;
};

/// An island needs one fixed angle, or its angles could all turn together.
void anchor_islands(Grid& grid) {
  Components islands(count(grid.buses));
  for (const Grid::Line& line : grid.lines) islands.join(line.from, line.to);
  std::vector<bool> is_anchored(grid.buses.size());
  for (int bus = 0; bus < count(grid.buses); ++bus) {
    if (grid.buses[bus].fixed_angle) is_anchored[islands.root(bus)] = true;
  }
  for (int bus = 0; bus < count(grid.buses); ++bus) {
    if (islands.root(bus) != bus || is_anchored[bus]) continue;
    grid.buses[bus].fixed_angle = 0;
    grid.notes.push_back(
        fmt::format("the island of bus {} has no reference bus, so that bus's angle is 0",
                    grid.buses[bus].name));
  }
}

void cut_into(int areas, Grid& grid, Random random) {
  const int buses = count(grid.buses);
  if (areas < 2 || areas > buses)
    refuse("areas must lie between 2 and the {} buses, not {}", buses, areas);
  std::vector<Edge> edges;
  for (const Grid::Line& line : grid.lines) {
    if (line.from != line.to) edges.push_back({line.from, line.to});
  }
  if (edges.empty())
    refuse("{}: every bus is an island of its own, so there is nothing to agree on", grid.origin);
  const std::vector<int> parts = partition(Graph(buses, edges), areas, random);
  std::map<int, int> numbers;
  for (int bus = 0; bus < buses; ++bus) {
    grid.buses[bus].area =
        std::to_string(numbers.try_emplace(parts[bus], count(numbers) + 1).first->second);
  }
}

/// Areas that are whole islands have nothing to agree on, so it takes more until one is cut.
void choose_areas(Grid& grid, int wanted, Random random) {
  const auto has_ties = [&] {
    return std::ranges::any_of(grid.lines, [&](const Grid::Line& line) {
      return grid.buses[line.from].area != grid.buses[line.to].area;
    });
  };
  if (wanted != 0) {
    cut_into(wanted, grid, random);
    if (has_ties()) return;
    refuse(
        "{}: the grid's islands fill {} areas with no line between them, so there is nothing to "
        "agree on: ask for more areas",
        grid.origin, wanted);
  }
  if (has_ties()) return;
  int areas = std::max(2, static_cast<int>(std::lround(std::sqrt(count(grid.buses)) / 2)));
  for (cut_into(areas, grid, random); !has_ties(); cut_into(areas, grid, random))
    areas = std::min(2 * areas, std::max(areas + 1, count(grid.buses)));
  grid.notes.push_back(
      fmt::format("the case has no lines between areas, so it was cut into {} areas", areas));
}

}  // namespace

ConsensusProblem opf_on(Grid grid, const OpfOptions& options) {
  if (options.instances < 1 || options.instances > limits::instances) {
    refuse("instances must lie between 1 and {}, not {}", limits::instances, options.instances);
  }
  Context context(options.control);
  anchor_islands(grid);
  choose_areas(grid, options.areas, context.random(Stream::areas));
  const Model model(grid);
  ProblemData problem = model.problem();

  context.begin("varying the loads");
  const Quadratics own = problem.instances[0];
  const Units units = find_units(problem.holdings, problem.instances, context);
  const auto has_solution = [&](const Quadratics& nodes) {
    const Quadratics equilibrated = Equilibration(problem.holdings, units).apply(nodes);
    return solve_centrally(problem.holdings, equilibrated, false, context).exists();
  };
  const bool is_solvable = has_solution(own);
  if (!is_solvable)
    problem.nodes.notes.emplace_back("no dispatch was found that meets the case's own loads");
  std::vector<Quadratics> others(options.instances - 1);
  std::atomic<int> narrowed = 0;
  context.parallel_for(options.instances - 1, [&](int k) {
    Random random = context.random(Stream::loads).branch(k);
    for (const double share : {1.0, 1.0, 1.0, 0.5, 0.2, 0.05, 0.0}) {
      others[k] = model.with_other_loads(own, share * load_spread, random);
      if (is_solvable && !has_solution(others[k])) continue;
      narrowed += static_cast<int>(share < 1);
      return;
    }
  });
  for (Quadratics& nodes : others) problem.instances.add(std::move(nodes));
  if (narrowed > 0) {
    problem.nodes.notes.push_back(fmt::format(
        "in {} instances the loads vary by less than 10%, to stay feasible", narrowed.load()));
  }
  return ProblemData::seal(std::move(problem));
}

}  // namespace edgetune::detail
