#include "read/regression.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "problem/builtin.hpp"
#include "problem/problem_builder.hpp"
#include "read/node_lookup.hpp"
#include "support/memory.hpp"
#include "text/encoding.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"
#include "text/table.hpp"

namespace edgetune {
namespace detail {
namespace {

/// A heading as it stands comes first: `x_1` and `X1` may be two columns.
int named_column(const Row& header, const std::string& name) {
  const auto exact = std::ranges::find_if(
      header.cells, [&](auto cell) { return composed(cell) == composed(name); });
  if (exact != header.cells.end()) return static_cast<int>(exact - header.cells.begin());
  return find_column(header, {heading_key(name)});
}

/// A header has the target's name or, where the target goes by its place, words and no numbers.
bool is_header(const Row& row, const std::string& target) {
  const auto is_number = [](std::string_view cell) {
    return is_digit(cell.empty() ? ' ' : cell.back()) &&
           cell.find_first_not_of("0123456789+-.,eE") == std::string_view::npos;
  };
  if (row.width() < 2) return false;
  if (!parse_integer(target)) return named_column(row, target) >= 0;
  return counts_from_zero(row) || std::ranges::none_of(row.cells, is_number);
}

class RegressionTable {
 public:
  RegressionTable(const Source& source, const RegressionOptions& options)
      : source_(source),
        table_(source, [&](const Row& row) { return is_header(row, options.target); }) {
    if (table_.preview().empty()) refuse("{} has no rows of data", source.name);
    width_ = (table_.has_header() ? table_.header() : table_.preview().front()).width();
    target_ = column_for("target", options.target);
    if (!options.node.empty()) node_ = column_for("node", options.node);
    if (node_ == target_) refuse("the target and the node cannot be one column");
    for (int column = 0; column < width_; ++column) {
      if (column != target_ && column != node_) consider_feature(column);
    }
    if (features_.empty()) refuse("{} has no column of numbers beside the target", source.name);
  }

  /// Without a column for the node, the rows go to the nodes in equal runs.
  std::vector<Samples> deal(const NetworkData& network) {
    NodeLookup lookup(network, source_);
    Samples all;
    std::vector<int> holders;
    for (Row row; table_.next(row);) {
      if (row.width() > width_)
        source_.fail(row.line, "the row has {} cells, but the table has {} columns", row.width(),
                     width_);
      if (node_ >= 0) holders.push_back(lookup.find(unguard_cell(row[node_]), row.line));
      all.targets.push_back(table_.require_number(row, target_, "the target"));
      for (int f = 0; f < count(features_); ++f)
        all.features.push_back(table_.require_number(row, features_[f], labels_[f]));
    }
    const int rows = count(all.targets);
    for (int node = 0; node_ < 0 && node < network.node_count; ++node) {
      holders.insert(holders.end(),
                     rows / network.node_count + int{node < rows % network.node_count}, node);
    }
    std::vector<Samples> nodes(network.node_count);
    for (int row = 0; row < rows; ++row) {
      if (holders[row] == NodeLookup::dropped) continue;
      const auto first = all.features.begin() + std::ptrdiff_t{row} * count(features_);
      nodes[holders[row]].features.insert(nodes[holders[row]].features.end(), first,
                                          first + count(features_));
      nodes[holders[row]].targets.push_back(all.targets[row]);
    }
    if (const auto dropped = std::ranges::count(holders, NodeLookup::dropped); dropped > 0) {
      notes.push_back(
          fmt::format("rows of nodes outside the largest component, and left out: {}", dropped));
    }
    return nodes;
  }

  std::vector<std::string> names;
  std::vector<std::string> notes;

 private:
  int column_for(std::string_view role, const std::string& wanted) const {
    int column = named_column(table_.header(), wanted);
    if (const auto place = parse_integer(wanted); place && column < 0)
      column = table_.column_at(*place);
    if (column >= 0 && column < width_) return column;
    const Row& first = table_.has_header() ? table_.header() : table_.preview().front();
    source_.fail(first.line, "the {} '{}' is not a column; this line has {}", role, wanted,
                 excerpt(fmt::format("{}", fmt::join(first.cells, ", "))));
  }

  void consider_feature(int column) {
    const std::string name = table_.has_header() ? composed(table_.header()[column])
                                                 : fmt::format("column {}", column + 1);
    const auto is_number = [&](const Row& row) { return table_.number(row[column]).has_value(); };
    if (name.empty() || name.starts_with("Unnamed: ")) {
      notes.push_back(
          fmt::format("column {} has no heading, as an index has, and is left out", column + 1));
    } else if (std::ranges::none_of(table_.preview(), is_number)) {
      notes.push_back(fmt::format("'{}' holds no numbers, and is left out", excerpt(name)));
    } else if (std::ranges::count(names, name) > 0) {
      source_.fail(table_.header().line, "two columns have the heading '{}'", excerpt(name));
    } else {
      features_.push_back(column);
      names.push_back(name);
      labels_.push_back(fmt::format("'{}'", excerpt(name)));
    }
  }

  const Source& source_;
  Table table_;
  int width_ = 0;
  int target_ = -1;
  int node_ = -1;
  std::vector<int> features_;
  std::vector<std::string> labels_;
};

}  // namespace

ConsensusProblem parse_regression(const Source& source, const Network& network,
                                  const RegressionOptions& options) {
  const NetworkData& data = NetworkData::of(network);
  require_connected(data);
  if (options.target.empty()) refuse("a regression needs its target column");
  if (!(options.ridge >= 0 && options.ridge < infinity))
    refuse("ridge must be finite and 0 or more, not {}", options.ridge);
  RegressionTable table(source, options);
  require_memory("the nodes' normal equations", 32 * square(count(table.names)) * data.node_count);
  const std::vector<Samples> nodes = table.deal(data);

  ProblemBuilder builder(source.name);
  for (const auto& notes : {source.notes, table.notes}) {
    for (const std::string& note : notes) builder.note(note);
  }
  if (const auto idle =
          std::ranges::count(nodes, true, [](const Samples& own) { return own.targets.empty(); });
      idle > 0) {
    builder.note(fmt::format("nodes that hold no row: {}", idle));
  }
  for (int node = 0; node < data.node_count; ++node) {
    const Quadratic cost = least_squares_cost(nodes[node], count(table.names), options.ridge);
    builder.add_node(data.name_of(node), table.names, {*cost.P, cost.q});
  }
  return ProblemData::seal(std::move(builder).finish()).over(network);
}

}  // namespace detail

ConsensusProblem regression_problem(const Network& network, const std::filesystem::path& table,
                                    const RegressionOptions& options) {
  return detail::parse_regression(detail::load_source(table), network, options);
}

}  // namespace edgetune
