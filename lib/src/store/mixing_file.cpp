#include <edgetune/mix.hpp>

#include "network/network_data.hpp"
#include "store/output_file.hpp"
#include "store/weight_files.hpp"
#include "text/escape.hpp"

namespace edgetune {

using namespace detail;

void detail::require_mixing_extension(const std::filesystem::path& path) {
  const std::string extension = extension_of(path.string());
  if (extension == "mtx" || extension == "csv" || (extension.empty() && is_stream(path))) return;
  refuse("cannot write {}: a mixing matrix must end in .mtx or .csv", path.string());
}

/// Both triangles are written, so that no reader has to know of the symmetry.
void write_mixing(const std::filesystem::path& path, const Network& network, const Mixing& mixing) {
  require_mixing_extension(path);
  const NetworkData& data = NetworkData::of(network);
  if (mixing.weights.size() != data.edges.size() || count(mixing.diagonal) != data.node_count) {
    refuse("the matrix has {} nodes and {} links, but {} has {} and {}", mixing.diagonal.size(),
           mixing.weights.size(), data.origin, data.node_count, data.edges.size());
  }
  const bool is_table = extension_of(path.string()) == "csv";
  std::string text =
      is_table ? "source,target,weight\n"
               : fmt::format("%%MatrixMarket matrix coordinate real general\n{0} {0} {1}\n",
                             data.node_count, data.node_count + 2 * data.edges.size());
  const auto add = [&](int row, int column, double value) {
    text += is_table ? fmt::format("{},{},{}\n", escape_cell(data.name_of(row)),
                                   escape_cell(data.name_of(column)), value)
                     : fmt::format("{} {} {}\n", row + 1, column + 1, value);
  };
  const Graph graph = graph_of(data);
  for (int node = 0; node < data.node_count; ++node) {
    add(node, node, mixing.diagonal[node]);
    for (int entry = graph.begin[node]; entry < graph.begin[node + 1]; ++entry)
      add(node, graph.neighbor[entry], mixing.weights[graph.edge[entry]]);
  }
  write_file(path, text);
}

}  // namespace edgetune
