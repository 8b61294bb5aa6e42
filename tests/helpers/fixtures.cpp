#include "helpers/fixtures.hpp"

#include "dense/decompositions.hpp"
#include "read/formats/formats.hpp"

namespace edgetune::tests {

Network ring(int nodes, int reach) {
  std::vector<Edge> edges;
  for (int node = 0; node < nodes; ++node) {
    for (int step = 1; step <= reach; ++step) edges.push_back({node, (node + step) % nodes});
  }
  return Network::from_edges(nodes, edges);
}

Network complete(int nodes) {
  return ring(nodes, nodes / 2);
}

Network random_network(int nodes, int extra, Random& random) {
  std::vector<Edge> edges;
  for (int node = 1; node < nodes; ++node) edges.push_back({node, random.below(node)});
  for (int link = 0; link < extra; ++link)
    edges.push_back({random.below(nodes), random.below(nodes)});
  return Network::from_edges(nodes, edges);
}

Weighting uniform(const Network& network, Grouping grouping) {
  return make_weights(network, Heuristic::uniform, grouping);
}

Weighting random_weights(const Network& network, Grouping grouping, double orders, Random& random) {
  Weighting weighting = uniform(network, grouping);
  for (double& weight : weighting.weights)
    weight = std::pow(10, orders * random.uniform(-0.5, 0.5));
  return weighting;
}

Block dense_laplacian(const Weighting& weighting) {
  const Groups& groups = weighting.groups;
  Block matrix(groups.node_count, groups.node_count);
  for (int j = 0; j < groups.size(); ++j) {
    const auto members = groups[j];
    const auto weights = std::span(weighting.weights).subspan(groups.offsets[j], members.size());
    for (int a = 0; a < count(members); ++a) {
      matrix[members[a]][members[a]] += weights[a];
      for (int b = 0; b < count(members); ++b)
        matrix[members[a]][members[b]] -= weights[a] * weights[b] / sum(weights);
    }
  }
  return matrix;
}

Vector dense_eigenvalues(const Weighting& weighting) {
  return symmetric_eigen(dense_laplacian(weighting)).values;
}

double gradient_error(FunctionRef<double(const Vector&)> function, const Vector& x,
                      const Vector& gradient) {
  constexpr double step = 1e-5;
  double largest = 0;
  double worst = 0;
  for (int k = 0; k < count(x); ++k) {
    Vector moved = x;
    moved[k] = x[k] * std::exp(step);
    const double above = function(moved);
    moved[k] = x[k] * std::exp(-step);
    const double slope = (above - function(moved)) / (2 * step);
    if (!std::isfinite(slope - gradient[k])) return infinity;
    largest = std::max(largest, std::abs(slope));
    worst = std::max(worst, std::abs(slope - x[k] * gradient[k]));
  }
  return worst / largest;
}

Network parse(const std::string& name, const std::string& bytes, const ReadOptions& options) {
  return parse_network(decode_source(name, bytes), options);
}

std::string links_of(const Network& network) {
  const NetworkData& data = NetworkData::of(network);
  std::string text;
  const auto weight = [&](int k) {
    return data.given.empty() ? "" : fmt::format("={}", data.given[k].value);
  };
  for (int e = 0; e < count(data.edges); ++e) {
    text += fmt::format(" {}-{}{}", data.name_of(data.edges[e].source),
                        data.name_of(data.edges[e].target), weight(e));
  }
  for (int j = 0; j < data.groups.size(); ++j) {
    for (int k = data.groups.offsets[j]; k < data.groups.offsets[j + 1]; ++k) {
      text += (k == data.groups.offsets[j] ? " " : "+") + data.name_of(data.groups.members[k]) +
              weight(k);
    }
  }
  return text.empty() ? text : text.substr(1);
}

}  // namespace edgetune::tests
