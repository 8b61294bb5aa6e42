#include "read/grid.hpp"

#include <algorithm>
#include <numbers>

#include "read/formats/matpower_case.hpp"

namespace edgetune {
namespace detail {
namespace {

using namespace matpower;

constexpr double degree = std::numbers::pi / 180;
constexpr double piecewise_linear = 1;
constexpr double polynomial = 2;

class GridReader {
 public:
  explicit GridReader(const Source& source)
      : source_(source), file_(source, {"baseMVA", "bus", "branch", "gen", "gencost"}) {
    file_.require_no_edits();
    grid_.origin = source.name;
    grid_.notes = source.notes;
  }

  Grid read() && {
    for (const Row& row : file_.matrix("baseMVA", 1)) base_ = file_.number(row, 0);
    if (!(base_ > 0)) refuse("{}: baseMVA must be positive, not {}", source_.name, base_);
    read_buses();
    read_lines();
    read_units();
    if (file_.sets("A"))
      grid_.notes.emplace_back(
          "the case's own constraints (mpc.A) are not applied, so the cost may be lower than "
          "MATPOWER's");
    if (file_.sets("N"))
      grid_.notes.emplace_back(
          "the case's own costs (mpc.N) are not applied, so the dispatch may differ from "
          "MATPOWER's");
    for (const std::string& note : file_.notes()) grid_.notes.push_back(note);
    return std::move(grid_);
  }

 private:
  static constexpr int isolated = -1;

  void note_left_out(std::string_view what, std::size_t how_many) {
    if (how_many > 0) grid_.notes.push_back(fmt::format("{}, and left out: {}", what, how_many));
  }

  int bus_at(const Row& row, int column) const {
    const auto found = index_.find(file_.number(row, column));
    if (found == index_.end())
      source_.fail(row.line, "bus {} is not in mpc.bus", file_.number(row, column));
    return found->second;
  }

  void read_buses() {
    const auto& rows = file_.matrix("bus", bus_angle + 1);
    for (const Row& row : rows) {
      const auto at = [&](int column) { return file_.number(row, column); };
      const bool is_isolated = at(bus_type) == isolated_bus;
      if (!index_.try_emplace(at(bus_number), is_isolated ? isolated : count(grid_.buses)).second) {
        source_.fail(row.line, "bus {} is listed twice", at(bus_number));
      }
      if (is_isolated) continue;
      grid_.buses.push_back(
          {fmt::format("{}", at(bus_number)), fmt::format("{}", at(bus_area)), at(bus_load) / base_,
           at(bus_shunt) / base_,
           at(bus_type) == reference_bus ? std::optional(at(bus_angle) * degree) : std::nullopt});
    }
    note_left_out("isolated buses", rows.size() - grid_.buses.size());
  }

  /// Two zeros stand for no limit, and so does a whole turn or more.
  Range angle_limits(const Row& row) const {
    if (row.width() <= branch_most_angle) return {};
    const double least = file_.limit(row, branch_least_angle);
    const double most = file_.limit(row, branch_most_angle);
    if (least == 0 && most == 0) return {};
    if (least > most) source_.fail(row.line, "ANGMIN is {}, above ANGMAX of {}", least, most);
    return {least <= -360 ? -infinity : least * degree, most >= 360 ? infinity : most * degree};
  }

  void read_lines() {
    const auto& rows = file_.matrix("branch", branch_status + 1);
    const bool has_limits = !file_.is_version_1();
    if (!has_limits && !rows.empty() && rows.front().width() > branch_least_angle)
      grid_.notes.emplace_back(
          "the case is of version 1, in which a branch's columns from 12 on are results, and not "
          "limits on its angle; mpc.version = '2' says otherwise");
    for (int k = 0; k < count(rows); ++k) {
      const Row& row = rows[k];
      const auto at = [&](int column) { return file_.number(row, column); };
      const int from = bus_at(row, branch_from);
      const int to = bus_at(row, branch_to);
      if (at(branch_status) == 0 || from == isolated || to == isolated) continue;
      const double reactance = at(branch_reactance) * (at(branch_tap) == 0 ? 1 : at(branch_tap));
      if (reactance == 0)
        source_.fail(row.line, "the branch has no reactance, which the DC model divides by");
      const double rating = file_.limit(row, branch_rating);
      grid_.lines.push_back({k + 1, from, to, 1 / reactance, at(branch_shift) * degree,
                             rating > 0 ? rating / base_ : infinity,
                             has_limits ? angle_limits(row) : Range()});
    }
    note_left_out("branches out of service", rows.size() - grid_.lines.size());
  }

  void read_units() {
    const auto& rows = file_.matrix("gen", unit_least + 1);
    const auto& costs = file_.matrix("gencost", cost_data);
    if (costs.size() != rows.size() && costs.size() != 2 * rows.size()) {
      source_.fail(costs.empty() ? 1 : costs.back().line,
                   "mpc.gencost has {} rows for {} generators, and needs one for each, or two with "
                   "reactive costs",
                   costs.size(), rows.size());
    }
    for (int k = 0; k < count(rows); ++k) {
      const Row& row = rows[k];
      const int bus = bus_at(row, unit_bus);
      if (file_.number(row, unit_status) <= 0 || bus == isolated) continue;
      const double least = file_.limit(row, unit_least);
      const double most = file_.limit(row, unit_most);
      if (least > most) source_.fail(row.line, "PMIN is {}, above PMAX of {}", least, most);
      read_cost(costs[k], grid_.units.emplace_back(
                              Grid::Unit{k + 1, bus, {least / base_, most / base_}, 0, {}}));
    }
    note_left_out("generators out of service", rows.size() - grid_.units.size());
  }

  void read_cost(const Row& row, Grid::Unit& unit) {
    const double model = file_.number(row, cost_model);
    if (model != piecewise_linear && model != polynomial) {
      source_.fail(row.line, "the cost model is {}, not 1 (piecewise linear) or 2 (polynomial)",
                   model);
    }
    const double size = file_.number(row, cost_size) * (model == polynomial ? 1 : 2);
    if (size < 0 || size > row.width() - cost_data) {
      source_.fail(row.line, "NCOST asks for {} numbers, but the row has {}", size,
                   row.width() - cost_data);
    }
    Vector data(static_cast<int>(size));
    for (int c = 0; c < count(data); ++c) data[c] = file_.number(row, cost_data + c);
    model == polynomial ? read_polynomial(row.line, data, unit) : read_points(row.line, data, unit);
  }

  void read_polynomial(int line, Vector coefficients, Grid::Unit& unit) const {
    std::ranges::reverse(coefficients);
    while (!coefficients.empty() && coefficients.back() == 0) coefficients.pop_back();
    if (coefficients.size() > 3)
      source_.fail(line, "the cost has degree {}, and a QP at most 2", coefficients.size() - 1);
    coefficients.resize(3);
    if (coefficients[2] < 0)
      source_.fail(line, "the cost's quadratic term is negative, so it is not convex");
    unit.curvature = 2 * coefficients[2] * square(base_);
    unit.pieces = {{coefficients[0], coefficients[1] * base_}};
  }

  void read_points(int line, const Vector& points, Grid::Unit& unit) {
    if (points.size() < 4) source_.fail(line, "a piecewise-linear cost needs at least 2 points");
    for (int c = 0; c + 3 < count(points); c += 2) {
      if (points[c + 2] <= points[c])
        source_.fail(line, "the outputs of a piecewise-linear cost must rise");
      const double slope = (points[c + 3] - points[c + 1]) / (points[c + 2] - points[c]);
      unit.pieces.push_back({points[c + 1] - slope * points[c], slope * base_});
    }
    const auto falls = [](const Grid::Piece& a, const Grid::Piece& b) {
      return b.slope < a.slope - 1e-6 * std::abs(a.slope);
    };
    if (std::ranges::adjacent_find(unit.pieces, falls) == unit.pieces.end()) return;
    grid_.notes.push_back(fmt::format(
        "line {}: the cost is not convex, so it is the largest of its pieces, as in MATPOWER",
        line));
  }

  const Source& source_;
  CaseFile file_;
  Grid grid_;
  double base_ = 0;
  std::map<double, int> index_;
};

}  // namespace

Grid parse_grid(const Source& source) {
  return GridReader(source).read();
}

}  // namespace detail

ConsensusProblem opf_problem(const std::filesystem::path& matpower_case,
                             const OpfOptions& options) {
  return opf_on(detail::parse_grid(detail::load_source(matpower_case)), options);
}

}  // namespace edgetune
