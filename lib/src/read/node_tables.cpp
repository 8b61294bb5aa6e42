#include "read/node_tables.hpp"

#include <algorithm>

#include "read/node_lookup.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"
#include "text/table.hpp"

namespace edgetune::detail {
namespace {

int node_column(const Row& header) {
  return find_column(header, {"node", "nodeid", "id", "name", "bus"});
}

/// Calls take(node, row) once for each node of the network.
void for_each_node_row(Table& table, int column, const NetworkData& network,
                       FunctionRef<void(int, const Row&)> take) {
  const Source& source = table.source();
  NodeLookup lookup(network, source);
  std::vector<int> line_of(network.node_count);
  for (Row row; table.next(row);) {
    table.require_within_header(row);
    const int node = lookup.find(unguard_cell(row[column]), row.line);
    if (node == NodeLookup::dropped) continue;
    if (const int earlier = std::exchange(line_of[node], row.line); earlier > 0) {
      source.fail(row.line, "node '{}' already has a row, at line {}", network.name_of(node),
                  earlier);
    }
    take(node, row);
  }
  if (const auto missing = std::ranges::find(line_of, 0); missing != line_of.end()) {
    refuse("{} has no row for node '{}' ({} of {} nodes have none)", source.name,
           network.name_of(static_cast<int>(missing - line_of.begin())),
           std::ranges::count(line_of, 0), network.node_count);
  }
}

/// Without a header the columns go by their places, so the first row must be data.
void require_bare(const Table& table, std::string_view headings) {
  const Row& first = table.preview().front();
  if (!table.number(first[1])) table.source().fail(first.line, "the header should be {}", headings);
}

/// The columns b1, b2, ... in the order of their numbers; without those, all others that hold
/// numbers.
std::vector<int> observation_columns(const Table& table, int node, int q) {
  const Row& header = table.header();
  std::vector<std::pair<std::int64_t, int>> numbered;
  std::vector<int> others;
  for (int column = 0; column < header.width(); ++column) {
    const std::string key = heading_key(header[column]);
    if (column == node || column == q || key.empty()) continue;
    const auto is_number = [&](const Row& row) { return table.number(row[column]).has_value(); };
    if (key == "b" || std::ranges::any_of(table.preview(), is_number)) others.push_back(column);
    const auto number = parse_integer(std::string_view(key).substr(1));
    if (key[0] == 'b' && number) numbered.emplace_back(*number, column);
  }
  if (numbered.empty()) return others;
  std::ranges::sort(numbered);
  others.clear();
  for (const auto& [number, column] : numbered) others.push_back(column);
  return others;
}

}  // namespace

AveragingData parse_averaging_data(const Source& source, const NetworkData& network) {
  Table table(source,
              [](const Row& row) { return node_column(row) >= 0 && find_column(row, {"q"}) >= 0; });
  int node_at = 0;
  int q_at = 1;
  std::vector<int> b_at;
  if (table.has_header()) {
    node_at = node_column(table.header());
    q_at = find_column(table.header(), {"q"});
    b_at = observation_columns(table, node_at, q_at);
  } else {
    require_bare(table, "node,q,b1,b2,...");
    for (int column = 2; column < table.preview().front().width(); ++column) b_at.push_back(column);
  }
  if (b_at.empty()) source.fail(std::max(table.header().line, 1), "the table has no column b1");
  if (network.node_count * b_at.size() > source.text.size()) {
    refuse("{} is too short to hold a full row for each of the {} nodes", source.name,
           network.node_count);
  }

  AveragingData data{Vector(network.node_count), Vector(network.node_count * b_at.size())};
  for (const int column : b_at) {
    if (table.has_header()) data.columns.emplace_back(unguard_cell(table.header()[column]));
  }
  for_each_node_row(table, node_at, network, [&](int node, const Row& row) {
    if (!table.has_header() && row.width() > b_at.back() + 1) {
      source.fail(row.line, "the row has {} cells, but the first has {}", row.width(),
                  b_at.back() + 1);
    }
    data.q[node] = table.require_number(row, q_at, "q");
    if (data.q[node] <= 0) source.fail(row.line, "q must be positive, not {}", data.q[node]);
    for (std::size_t c = 0; c < b_at.size(); ++c) {
      data.b[node * b_at.size() + c] = table.require_number(row, b_at[c], "b");
    }
  });
  return data;
}

Curvature parse_curvature(const Source& source, const NetworkData& network) {
  const auto columns_of = [](const Row& row) {
    return std::array{node_column(row), find_column(row, {"alpha", "α"}),
                      find_column(row, {"beta", "β"})};
  };
  Table table(source, [&](const Row& row) { return std::ranges::min(columns_of(row)) >= 0; });
  std::array columns{0, 1, 2};
  if (table.has_header()) {
    columns = columns_of(table.header());
  } else {
    require_bare(table, "node,alpha,beta");
  }
  Vector alpha(network.node_count);
  Vector beta(network.node_count);
  for_each_node_row(table, columns[0], network, [&](int node, const Row& row) {
    if (!table.has_header() && row.width() > 3)
      source.fail(row.line, "the row has {} cells, not 3", row.width());
    alpha[node] = table.require_number(row, columns[1], "alpha");
    beta[node] = table.require_number(row, columns[2], "beta");
    if (alpha[node] <= 0 || alpha[node] > beta[node]) {
      source.fail(row.line, "curvature needs 0 < alpha <= beta, not alpha = {} and beta = {}",
                  alpha[node], beta[node]);
    }
  });
  return Curvature::per_node(std::move(alpha), std::move(beta));
}

}  // namespace edgetune::detail

namespace edgetune {

AveragingData read_averaging(const std::filesystem::path& path, const Network& network) {
  return detail::parse_averaging_data(detail::load_source(path), detail::NetworkData::of(network));
}

Curvature read_curvature(const std::filesystem::path& path, const Network& network) {
  return detail::parse_curvature(detail::load_source(path), detail::NetworkData::of(network));
}

}  // namespace edgetune
