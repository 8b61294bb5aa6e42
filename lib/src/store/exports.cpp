// The files that are written for other tools, and not read back.
#include "store/weight_files.hpp"
#include "text/escape.hpp"

namespace edgetune::detail {

std::string penalties_matrix_market(const NetworkData& network, const Weighting& weighting) {
  const Groups& groups = weighting.groups;
  std::string text = fmt::format(
      "%%MatrixMarket matrix coordinate real general\n"
      "% edgetune penalties gamma * w: a row for each node, a column for each group\n"
      "% gamma {}\n% theta {}\n{} {} {}\n",
      *weighting.gamma, *weighting.theta, network.node_count, groups.size(), groups.members.size());
  for (int j = 0; j < groups.size(); ++j) {
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      text += fmt::format("{} {} {}\n", groups.members[k] + 1, j + 1,
                          *weighting.gamma * weighting.weights[k]);
    }
  }
  return text;
}

std::string bipartite_graphml(const NetworkData& network, const Weighting& weighting) {
  const Groups& groups = weighting.groups;
  std::string text = fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
<key id="gamma" for="graph" attr.name="gamma" attr.type="double"/>
<key id="theta" for="graph" attr.name="theta" attr.type="double"/>
<key id="kind" for="node" attr.name="kind" attr.type="string"/>
<key id="weight" for="edge" attr.name="weight" attr.type="double"/>
<key id="penalty" for="edge" attr.name="penalty" attr.type="double"/>
<key id="is_center" for="edge" attr.name="is_center" attr.type="boolean"/>
<graph edgedefault="undirected">
<data key="gamma">{}</data>
<data key="theta">{}</data>
)",
                                 *weighting.gamma, *weighting.theta);

  // Nodes keep their names as ids, so the groups need a prefix that no name has.
  std::vector<std::string> ids;
  std::string prefix = "group";
  for (int node = 0; node < network.node_count; ++node) {
    const std::string& id = ids.emplace_back(escape_markup(network.name_of(node)));
    while (id.starts_with(prefix)) prefix += '_';
    text += fmt::format("<node id=\"{}\"><data key=\"kind\">node</data></node>\n", id);
  }
  for (int j = 0; j < groups.size(); ++j) {
    text += fmt::format("<node id=\"{}{}\"><data key=\"kind\">group</data></node>\n", prefix, j);
    for (int k = groups.offsets[j]; k < groups.offsets[j + 1]; ++k) {
      const int node = groups.members[k];
      text += fmt::format(
          "<edge source=\"{}\" target=\"{}{}\"><data key=\"weight\">{}</data>"
          "<data key=\"penalty\">{}</data><data key=\"is_center\">{}</data></edge>\n",
          ids[node], prefix, j, weighting.weights[k], *weighting.gamma * weighting.weights[k],
          node == groups.centers[j]);
    }
  }
  return std::move(text) + "</graph>\n</graphml>\n";
}

}  // namespace edgetune::detail
