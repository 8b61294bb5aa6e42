#include "spectral/analysis.hpp"

#include <Eigen/OrderingMethods>
#include <Eigen/SparseCore>

#include <algorithm>

namespace edgetune::detail {
namespace {

std::vector<int> minimum_degree_order(const Adjacency& graph) {
  // Eigen's ordering wants both triangles and the diagonal, with no entry twice.
  Eigen::SparseMatrix<char> matrix(graph.vertices, graph.vertices);
  matrix.resizeNonZeros(count(graph.neighbor) + graph.vertices);
  int* const first = matrix.innerIndexPtr();
  int* next = first;
  std::vector<int> seen_in(graph.vertices, -1);
  for (int vertex = 0; vertex < graph.vertices; ++vertex) {
    *next++ = vertex;
    for (int e = graph.row_begin[vertex]; e < graph.row_begin[vertex + 1]; ++e) {
      const int other = graph.neighbor[e];
      if (std::exchange(seen_in[other], vertex) != vertex) *next++ = other;
    }
    matrix.outerIndexPtr()[vertex + 1] = static_cast<int>(next - first);
  }
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> permutation;
  Eigen::internal::minimum_degree_ordering(matrix, permutation);
  return {permutation.indices().begin(), permutation.indices().end()};
}

}  // namespace

std::shared_ptr<const FactorPattern> analyse(const Adjacency& graph, double most_values) {
  auto pattern = std::make_shared<FactorPattern>();
  pattern->order = minimum_degree_order(graph);
  const std::vector<int> column_of = inverse_permutation(pattern->order);
  std::vector<int> first_child(graph.vertices, -1);
  std::vector<int> next_sibling(graph.vertices, -1);
  std::vector<int> listed_by(graph.vertices, -1);
  std::vector<int> fresh;
  int list = -1;

  // A column's rows are its vertex's later neighbours and its children's rows. Where the column
  // before is a child that has them all already, the two share one list.
  for (int j = 0; j < graph.vertices; ++j) {
    if (j % 4096 == 0) graph.context.poll();
    const bool follows_child = j > 0 && first_child[j] == j - 1;
    if (!follows_child) list = j;
    fresh.clear();
    const auto include = [&](int row) {
      if (row > j && std::exchange(listed_by[row], list) != list) fresh.push_back(row);
    };
    const int vertex = pattern->order[j];
    for (int e = graph.row_begin[vertex]; e < graph.row_begin[vertex + 1]; ++e) {
      include(column_of[graph.neighbor[e]]);
    }
    const int unmerged = follows_child ? next_sibling[j - 1] : first_child[j];
    for (int child = unmerged; child >= 0; child = next_sibling[child]) {
      std::ranges::for_each(pattern->rows_of(child), include);
    }

    const auto inherited = follows_child ? pattern->rows_of(j - 1).subspan(1) : std::span<int>();
    pattern->value_begin.push_back(pattern->value_begin[j] + count(inherited) + count(fresh));
    if (static_cast<double>(pattern->value_begin.back()) > most_values) return nullptr;
    if (follows_child && fresh.empty()) {
      pattern->row_begin.push_back(pattern->row_begin[j - 1] + 1);
    } else {
      fresh.insert(fresh.end(), inherited.begin(), inherited.end());
      std::ranges::sort(fresh);
      pattern->row_begin.push_back(std::ssize(pattern->rows));
      pattern->rows.insert(pattern->rows.end(), fresh.begin(), fresh.end());
    }
    if (pattern->length(j) > 0) {
      next_sibling[j] = std::exchange(first_child[pattern->rows_of(j).front()], j);
    }
  }
  return pattern;
}

}  // namespace edgetune::detail
