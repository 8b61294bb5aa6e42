#include <algorithm>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "read/formats/member_table.hpp"
#include "read/node_lookup.hpp"
#include "store/weight_files.hpp"
#include "support/memory.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"
#include "text/table.hpp"

namespace edgetune::detail {
namespace {

struct Columns : MemberColumns {
  explicit Columns(const Row& header)
      : MemberColumns(header),
        is_center(find_column(header, {"iscenter", "iscentre"})),
        gamma(find_column(header, {"gamma"})),
        theta(find_column(header, {"theta"})),
        penalty(find_column(header, {"penalty"})),
        variable(find_column(header, {"variable"})),
        variable2(find_column(header, {"variable2"})),
        own_metric(find_column(header, {"ownmetric"})) {}

  int is_center;
  int gamma;
  int theta;
  int penalty;
  int variable;
  int variable2;
  int own_metric;
};

/// A group's metric, from rows that each have one member's penalty on one or two variables.
class MetricEntries {
 public:
  /// False where another row has given this entry another value.
  bool add(std::string_view first, std::string_view second, double value) {
    const int a = index_of(first);
    const int b = second.empty() ? a : index_of(second);
    const double known = entries_.try_emplace(std::minmax(a, b), value).first->second;
    return std::abs(known - value) <= 1e-6 * std::abs(known);
  }

  SharedVariables shared() const {
    const std::size_t size = names_.size();
    const auto is_diagonal = [](const auto& entry) {
      return entry.first.first == entry.first.second;
    };
    const auto is_one = [](const auto& entry) { return std::abs(entry.second - 1) < 1e-14; };
    const std::size_t stride = std::ranges::all_of(entries_, is_diagonal) ? 0 : size;
    if (stride == 0 && std::ranges::all_of(entries_, is_one)) return {names_};
    require_memory("a metric", 8.0 * static_cast<double>(size * stride));
    Vector metric(std::max(size, size * stride));
    for (const auto& [at, value] : entries_) {
      metric[at.first * stride + at.second] = metric[at.second * stride + at.first] = value;
    }
    return {names_, metric};
  }

 private:
  int index_of(std::string_view cell) {
    const auto [entry, is_new] = index_.try_emplace(std::string(unguard_cell(cell)), count(names_));
    if (is_new) names_.push_back(entry->first);
    return entry->second;
  }

  std::vector<std::string> names_;
  std::unordered_map<std::string, int> index_;
  std::map<std::pair<int, int>, double> entries_;
};

struct Group {
  std::vector<int> members;
  Vector weights;
  int center = Groups::no_center;
  std::unordered_map<int, int> place_of;  ///< Of each member, where members have many rows.
  std::vector<MetricEntries> metrics;     ///< One, or one a member.
};

double positive_at(const Table& table, const Row& row, int column, std::string_view what) {
  const double value = table.require_number(row, column, what);
  if (value <= 0) table.source().fail(row.line, "{} must be positive, not {}", what, value);
  return value;
}

bool flag_at(const Table& table, const Row& row, int column) {
  const std::string word = lower_case(trim(row[column]));
  const auto number = table.number(word);
  if (number == 1 || word == "true" || word == "yes") return true;
  if (number == 0 || word == "false" || word == "no" || word.empty()) return false;
  table.source().fail(row.line, "is_center is '{}', not 0 or 1", excerpt(row[column]));
}

/// gamma and theta belong to the whole design, so every row that has one must agree.
void read_common(const Table& table, const Row& row, int column, std::string_view what,
                 std::optional<double>& common) {
  if (row[column].empty()) return;
  const double value = positive_at(table, row, column, what);
  if (common && value != *common) {
    table.source().fail(row.line, "{} is {} here, but {} above", what, value, *common);
  }
  common = value;
}

/// With variables a member has many rows, which must agree on its weight.
void read_member(const Table& table, const Row& row, const Columns& at, int node, Group& group) {
  const double weight = at.weight_at(table, row);
  if (at.variable < 0 || group.place_of.try_emplace(node, count(group.members)).second) {
    group.members.push_back(node);
    group.weights.push_back(weight);
  } else if (const double above = group.weights[group.place_of[node]]; above != weight) {
    table.source().fail(row.line, "this member's weight is {} here, but {} above", weight, above);
  }
  if (!flag_at(table, row, at.is_center)) return;
  if (const int other = std::exchange(group.center, node);
      other != Groups::no_center && other != node) {
    table.source().fail(row.line, "group {} has a second centre", excerpt(row[at.group]));
  }
}

void read_metric_entry(const Table& table, const Row& row, const Columns& at, double gamma,
                       MetricEntries& metric) {
  if (row[at.variable].empty()) table.source().fail(row.line, "the variable is missing");
  const double value =
      table.require_number(row, at.penalty, "the penalty") / (gamma * at.weight_at(table, row));
  if (metric.add(row[at.variable], row[at.variable2], value)) return;
  table.source().fail(
      row.line,
      "the penalty is not gamma * weight * the same metric as in this group's other rows");
}

void add_metrics(const Group& group, bool are_own, Weighting& weighting) {
  if (!are_own) return weighting.shared.push_back(group.metrics[0].shared());
  SharedVariables& all = weighting.shared.emplace_back();
  std::unordered_set<std::string> seen;
  for (const MetricEntries& metric : group.metrics) {
    for (const std::string& name : weighting.by_member.emplace_back(metric.shared()).variables) {
      if (seen.insert(name).second) all.variables.push_back(name);
    }
  }
}

/// For each entry of a metric: its value, and the cells that name its variables.
std::vector<std::pair<double, std::string>> metric_cells(const SharedVariables& shared,
                                                         bool has_second) {
  const std::size_t size = shared.variables.size();
  const bool is_matrix = shared.metric.size() > size;
  std::vector<std::pair<double, std::string>> cells;
  for (std::size_t k = 0; k < std::max(size, shared.metric.size()); ++k) {
    std::string names = ',' + escape_cell(shared.variables[is_matrix ? k / size : k]);
    if (has_second) names += ',' + escape_cell(shared.variables[k % size]);
    cells.emplace_back(shared.metric.empty() ? 1 : shared.metric[k], std::move(names));
  }
  return cells;
}

}  // namespace

std::string weights_csv(const NetworkData& network, const Weighting& weighting) {
  const Groups& groups = weighting.groups;
  const bool are_own = !weighting.by_member.empty();
  const auto& shared = are_own ? weighting.by_member : weighting.shared;
  const bool has_matrix = std::ranges::any_of(
      shared, [](const auto& one) { return one.metric.size() > one.variables.size(); });
  const std::string parameters = fmt::format("{},{}", *weighting.gamma, *weighting.theta);
  std::string text = fmt::format("group,node,is_center,weight,penalty,gamma,theta{}{}{}\n",
                                 shared.empty() ? "" : ",variable", has_matrix ? ",variable2" : "",
                                 are_own ? ",own_metric" : "");
  std::vector<std::pair<double, std::string>> cells{{1, ""}};
  for (int j = 0; j < groups.size(); ++j) {
    if (!are_own && j < count(shared)) cells = metric_cells(shared[j], has_matrix);
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      const int node = groups.members[k];
      if (are_own) cells = metric_cells(shared[k], has_matrix);
      for (const auto& [metric, variables] : cells) {
        text += fmt::format("{},{},{:d},{},{},{}{}{}\n", j, escape_cell(network.name_of(node)),
                            node == groups.centers[j], weighting.weights[k],
                            *weighting.gamma * weighting.weights[k] * metric, parameters, variables,
                            are_own ? ",1" : "");
      }
    }
  }
  return text;
}

Weighting parse_weights_csv(const Source& source, const NetworkData& network) {
  Table table(source, [](const Row& row) {
    const Columns at(row);
    return at.group >= 0 && at.node >= 0 && at.weight >= 0;
  });
  if (!table.has_header())
    source.fail(
        table.preview().front().line,
        "a table of weights needs the columns group, node and weight (or S); a mixing matrix or a "
        "list of links is not one");
  Columns at(table.header());
  if (at.penalty < 0) at.variable = -1;
  NodeLookup lookup(network, source);
  Weighting weighting{.groups = {.node_count = network.node_count}};
  std::vector<Group> groups;
  std::unordered_map<std::string, int> index;
  for (Row row; table.next(row);) {
    table.require_within_header(row);
    const auto [entry, is_new] = index.try_emplace(at.group_at(table, row), count(groups));
    Group& group = is_new ? groups.emplace_back() : groups[entry->second];
    const int node = lookup.require(unguard_cell(row[at.node]), row.line);
    read_member(table, row, at, node, group);
    read_common(table, row, at.gamma, "gamma", weighting.gamma);
    read_common(table, row, at.theta, "theta", weighting.theta);
    if (weighting.theta >= 1)
      source.fail(row.line, "theta must lie in (0, 1), not {}", *weighting.theta);
    if (at.variable < 0) continue;
    const int owner = at.own_metric < 0 ? 0 : group.place_of[node];
    group.metrics.resize(std::max(count(group.metrics), owner + 1));
    read_metric_entry(table, row, at, weighting.gamma.value_or(1), group.metrics[owner]);
  }
  for (const Group& group : groups) {
    weighting.groups.add(group.members, group.center);
    weighting.weights.insert(weighting.weights.end(), group.weights.begin(), group.weights.end());
    if (at.variable >= 0) add_metrics(group, at.own_metric >= 0, weighting);
  }
  return weighting;
}

}  // namespace edgetune::detail
