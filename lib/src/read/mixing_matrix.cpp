// A user's own mixing matrix: from Matrix Market, from a table of source,target,weight, or from
// entries.
#include "read/mixing_matrix.hpp"

#include <array>

#include "read/formats/formats.hpp"
#include "read/node_lookup.hpp"
#include "text/escape.hpp"
#include "text/strings.hpp"

namespace edgetune {
namespace detail {
namespace {

constexpr double rounding = 1e-5;  // Of an entry that was saved with six digits.

class MixingBuilder {
 public:
  MixingBuilder(const NetworkData& network, std::string origin)
      : network_(network),
        origin_(std::move(origin)),
        links_(network.edges.size()),
        diagonal_(network.node_count) {
    if (network.is_hypergraph)
      refuse("{} is a hypergraph, and a mixing matrix needs links", network.origin);
  }

  void add(int row, int column, double value, int line) {
    if (std::min(row, column) < 0 || std::max(row, column) >= network_.node_count)
      fail(line, fmt::format("the matrix is larger than the {} nodes of {}", network_.node_count,
                             network_.origin));
    if (!std::isfinite(value)) fail(line, "an entry has no finite value");
    if (row == column) return diagonal_[row].add(value, line);
    if (value == 0) return;
    const int link = network_.find_edge(row, column);
    if (link < 0)
      fail(line, fmt::format("'{}' and '{}' have an entry, but no link", network_.name_of(row),
                             network_.name_of(column)));
    links_[link][static_cast<int>(row < column)].add(value, line);
  }

  /// With `may_be_triangle`, each link may be given in one direction alone, if all are.
  Mixing finish(bool may_be_triangle) const {
    const bool is_triangle = may_be_triangle && std::ranges::none_of(links_, [](const auto& both) {
                               return both[0].is_given && both[1].is_given;
                             });
    Mixing mixing{.diagonal = Vector(network_.node_count, 1)};
    for (const auto& [below, above] : links_) {
      const auto [a, b] = network_.edges[mixing.weights.size()];
      if (!is_triangle && std::abs(below.value - above.value) > rounding) {
        fail(std::max(below.line, above.line),
             fmt::format("the matrix is not symmetric: '{}' and '{}' have {} and {}",
                         network_.name_of(a), network_.name_of(b), above.value, below.value));
      }
      const double weight =
          mixing.weights.emplace_back((below.value + above.value) / (is_triangle ? 1 : 2));
      mixing.diagonal[a] -= weight;
      mixing.diagonal[b] -= weight;
    }
    if (largest_entry(mixing.weights) == 0) fail(0, "the matrix has no entry on any link");
    const bool has_diagonal = std::ranges::any_of(diagonal_, &Entry::is_given);
    for (int node = 0; node < network_.node_count && has_diagonal; ++node) {
      const double excess = diagonal_[node].value - mixing.diagonal[node];
      if (std::abs(excess) > 10 * rounding)
        fail(diagonal_[node].line, fmt::format("the row of '{}' sums to {:.6g}, not 1",
                                               network_.name_of(node), 1 + excess));
    }
    return mixing;
  }

 private:
  struct Entry {
    void add(double more, int at) { *this = {value + more, at, true}; }

    double value = 0;
    int line = 0;
    bool is_given = false;
  };

  [[noreturn]] void fail(int line, const std::string& cause) const {
    refuse("{}: {}", place_in(origin_, line), cause);
  }

  const NetworkData& network_;
  std::string origin_;
  std::vector<std::array<Entry, 2>> links_;  ///< Below the diagonal, and above it.
  std::vector<Entry> diagonal_;
};

std::array<int, 3> entry_columns(const Row& header) {
  return {find_column(header, {"source", "from", "row"}),
          find_column(header, {"target", "to", "column"}),
          find_column(header, {"weight", "value"})};
}

constexpr auto is_header_of_entries = [](const Row& row) {
  return std::ranges::min(entry_columns(row)) >= 0;
};

bool is_matrix_market(const Source& source) {
  return extension_of(source.name) == "mtx" ||
         lower_case(trim(source.text).substr(0, 14)) == "%%matrixmarket";
}

}  // namespace

Mixing parse_mixing(const Source& source, const NetworkData& network) {
  MixingBuilder builder(network, source.name);
  if (is_matrix_market(source)) {
    const auto [size, is_triangle] =
        scan_matrix_market(source, [&](int row, int column, double value, int line) {
          builder.add(row, column, value, line);
        });
    if (size != network.node_count)
      source.fail(0, "the matrix has {} rows, but {} has {} nodes", size, network.origin,
                  network.node_count);
    return builder.finish(is_triangle);
  }
  Table table(source, is_header_of_entries);
  if (!table.has_header())
    source.fail(0, "a mixing matrix is Matrix Market, or a table of source, target and weight");
  const auto [from, to, weight] = entry_columns(table.header());
  NodeLookup lookup(network, source);
  for (Row row; table.next(row);) {
    table.require_within_header(row);
    const int source_node = lookup.require(unguard_cell(row[from]), row.line);
    const int target_node = lookup.require(unguard_cell(row[to]), row.line);
    builder.add(source_node, target_node, table.require_number(row, weight, "the weight"),
                row.line);
  }
  return builder.finish(true);
}

}  // namespace detail

using namespace detail;

Mixing make_mixing(const Network& network, const SparseMatrix& matrix) {
  if (matrix.rows.size() != matrix.values.size() || matrix.columns.size() != matrix.values.size())
    refuse("the matrix needs as many rows and columns as values");
  MixingBuilder builder(NetworkData::of(network), "the mixing matrix");
  for (int k = 0; k < count(matrix.values); ++k)
    builder.add(matrix.rows[k], matrix.columns[k], matrix.values[k], 0);
  return builder.finish(false);
}

Mixing read_mixing(const std::filesystem::path& path, const Network& network) {
  Mixing mixing = parse_mixing(load_source(path), NetworkData::of(network));
  mixing.name = path.filename().string();
  return mixing;
}

/// A pipe can be read only once, so it is taken for weights.
bool is_mixing_file(const std::filesystem::path& path) {
  if (std::error_code unreadable; !is_regular_file(path, unreadable)) return false;
  const Source source = load_source(path);
  if (is_matrix_market(source)) return true;
  const bool is_table = !trim(source.text).empty() && !trim(source.text).starts_with('{');
  return is_table && Table(source, is_header_of_entries).has_header();
}

}  // namespace edgetune
