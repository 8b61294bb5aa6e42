#include "read/regression.hpp"

#include <algorithm>

#include "problem/builtin.hpp"
#include "problem/problem_builder.hpp"
#include "read/node_lookup.hpp"
#include "read/sample_table.hpp"
#include "support/memory.hpp"
#include "text/encoding.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"
#include "text/written_numbers.hpp"

namespace edgetune {
namespace detail {
namespace {

/// True where the column counts the rows from 0 or 1.
bool counts_rows(std::span<const Row> rows, int column) {
  const auto first = parse_integer(rows.front()[column]).value_or(-1);
  return rows.size() > 2 && (first == 0 || first == 1) &&
         std::ranges::all_of(indices(count(rows)), [&](int row) {
           return parse_integer(rows[row][column]) == first + row;
         });
}

bool is_among(const std::string& heading, std::string_view keys) {
  return contains(keys, fmt::format(" {} ", heading_key(heading)));
}

/// Whether the last row is the sum of the others in each column, but for a spreadsheet's rounding.
/// In a column that doubles, every row nearly is, so the one before it must not be.
bool ends_in_total(const Vector& values, int width) {
  const int last = count(values) / width - 1;
  const auto is_total = [&](int row, int column, double slack) {
    double total = 0;
    for (int above = 0; above < row; ++above) total += values[above * width + column];
    return std::abs(values[row * width + column] - total) < slack * std::abs(total);
  };
  return std::ranges::all_of(indices(width), [&](int column) {
    return is_total(last, column, 1e-3) && !is_total(last - 1, column, 1e-2);
  });
}

class RegressionTable {
 public:
  RegressionTable(const Source& source, const RegressionOptions& options)
      : source_(source), samples_(source, options.target), table_(samples_.table()) {
    notes = samples_.notes;
    width_ = first_row().width();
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
    const NumberStyle target = style_of(target_, "the target");
    for (const Row& row : samples_.rows) {
      if (row.width() > width_)
        source_.fail(row.line, "the row has {} cells, but the table has {} columns", row.width(),
                     width_);
      if (node_ >= 0) holders.push_back(lookup.find(unguard_cell(row[node_]), row.line));
      all.targets.push_back(target.require(row, "the target"));
      for (int f = 0; f < count(features_); ++f)
        all.features.push_back(features_[f].require(row, labels_[f]));
    }
    const int rows = count(all.targets);
    if (rows > 4 && ends_in_total(all.targets, 1) && ends_in_total(all.features, count(features_)))
      source_.fail(samples_.rows.back().line, "this row is the sum of those above: remove a total");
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
  bool has_header() const { return !samples_.header.cells.empty(); }
  const Row& first_row() const { return has_header() ? samples_.header : samples_.rows.front(); }

  int column_for(std::string_view role, const std::string& wanted) const {
    int column = samples_.column_named(wanted);
    if (const auto place = parse_integer(wanted); place && column < 0)
      column = table_.column_at(*place);
    if (column >= 0 && column < width_) return column;
    source_.fail(first_row().line, "the {} '{}' is not a column; this line has {}", role, wanted,
                 excerpt(fmt::format("{}", fmt::join(first_row().cells, ", "))));
  }

  NumberStyle style_of(int column, std::string_view label) {
    const NumberStyle style(table_, samples_.rows, column);
    if (style.has_percentages)
      notes.push_back(fmt::format("{} has percentages, which were divided by 100", label));
    return style;
  }

  /// At least half of the cells that are filled. The others are then faults, and are refused.
  bool holds_numbers(int column) const {
    int balance = 0;
    bool has_any = false;
    for (const Row& row : samples_.rows) {
      if (is_missing(row[column])) continue;
      balance += looks_like_number(table_, row[column]) ? 1 : -1;
      has_any = true;
    }
    return has_any && balance >= 0;
  }

  /// A first column that counts the rows is an index, unless its heading says that it is a time.
  bool is_index(int column, const std::string& name) const {
    return has_header() && counts_rows(samples_.rows, column) &&
           (is_among(name, " # id no nr index idx row rowid obs ") ||
            (column == 0 && width_ > 2 &&
             !is_among(name, " t x time step hour day week month quarter period year ")));
  }

  void consider_feature(int column) {
    const std::string name =
        has_header() ? composed(samples_.header[column]) : fmt::format("column {}", column + 1);
    const std::string label = fmt::format("'{}'", excerpt(name));
    if (name.empty() || name.starts_with("Unnamed: ")) {
      notes.push_back(
          fmt::format("column {} has no heading, as an index has, and is left out", column + 1));
    } else if (!holds_numbers(column)) {
      notes.push_back(label + " holds text, and is left out");
    } else if (is_index(column, name)) {
      notes.push_back(label + " only counts the rows, and is left out; to fit it, name it 't'");
    } else if (std::ranges::count(names, name) > 0) {
      source_.fail(samples_.header.line, "two columns have the heading {}", label);
    } else {
      features_.push_back(style_of(column, label));
      names.push_back(name);
      labels_.push_back(label);
    }
  }

  const Source& source_;
  SampleTable samples_;
  const Table& table_;
  int width_ = 0;
  int target_ = -1;
  int node_ = -1;
  std::vector<NumberStyle> features_;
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
