#include "helpers/fixtures.hpp"
#include "read/node_tables.hpp"
#include "store/weight_files.hpp"
#include "text/escape.hpp"

namespace edgetune::tests {
namespace {

Weighting weights_from(const std::string& name, const std::string& text, const Network& network) {
  return parse_weights(decode_source(name, text), NetworkData::of(network));
}

std::string design_with(const std::string& groups, const std::string& version = "1") {
  return R"({"format": "edgetune-design", "version": )" + version +
         R"(, "nodes": ["2", "1", "0"],)"
         "\n\"groups\": [\n" +
         groups + R"(], "gamma": 2, "theta": 0.8, "curvature": [[1, 2, 3], 5]})";
}

}  // namespace

TEST_CASE("weights and awkward names read back exactly", "[store]") {
  const std::vector<std::string> names{"=1+1",       "'=x",    "'",      " pad ", "a,b;c", "q\"q",
                                       "two\nlines", "cr\rlf", "#1",     "-3",    "007",   "7",
                                       "@hub",       "\ttab",  "Zürich", "<b>",   "{x",    "\\"};
  std::vector<Edge> edges;
  for (int node = 1; node < count(names); ++node) edges.push_back({node - 1, node});
  const Network network = Network::from_edges(count(names), edges, {}, names);
  Random random(1);
  Weighting written = random_weights(network, Grouping::greedy, 30, random);
  written.gamma = 1.0 / 3;
  written.theta = 0.1 + 0.2;
  const NetworkData& data = NetworkData::of(network);
  for (const Weighting& read : {weights_from("w.json", design_json(data, written), network),
                                weights_from("w.csv", weights_csv(data, written), network)}) {
    CHECK(read.groups == written.groups);
    CHECK(read.weights == written.weights);
    CHECK(read.gamma == written.gamma);
    CHECK(read.theta == written.theta);
  }
}

TEST_CASE("a design file of version 1 opens, in any order of the nodes", "[store]") {
  const Weighting read = weights_from(
      "d.json", design_with(R"({"center": 1, "members": [1, 0, 2], "weights": [3, 4, 5]})"),
      path_graph(3));
  CHECK(read.groups.members == std::vector{1, 2, 0});
  CHECK(read.weights == Vector{3, 4, 5});
  CHECK(read.curvature.value_or(Curvature()).alphas() == Vector{3, 2, 1});
}

TEST_CASE("weights that do not fit are refused", "[store]") {
  const auto refusal = [](const std::string& name, const std::string& text) {
    return weights_from(name, text, path_graph(3));
  };
  CHECK_THROWS_WITH(refusal("d.json", design_with("", "4")), mentions("version 4, from a newer"));
  CHECK_THROWS_WITH(refusal("d.json", design_with(R"({"members": [0, 1], "weights": [1, 0]})")),
                    mentions("line 3: a weight must be positive"));
  CHECK_THROWS_WITH(refusal("d.json", design_with(R"({"members": [0, 3], "weights": [1, 1]})")),
                    mentions("3 is not an index"));
  CHECK_THROWS_WITH(
      refusal("d.json",
              design_with(R"({"center": 0, "members": [0, 1, 2], "weights": [1, 1, 1]})")),
      mentions("needs a link from '2' to '0'"));
  CHECK_THROWS_WITH(refusal("w.csv", "group,node,weight\n0,0,1\n0,9,1\n"),
                    mentions("line 3: node '9'"));
  CHECK_THROWS_WITH(refusal("w.csv", "group,node,weight\n0,0,1\n0,1,1\n"),
                    mentions("does not fit"));
  CHECK_THROWS_WITH(refusal("w.csv", "group,node,weight,gamma\n0,0,1,2\n0,1,1,3\n"),
                    mentions("gamma is 3 here"));
}

TEST_CASE("tables of nodes", "[store]") {
  const Network network = path_graph(2);
  const auto data = [&](const std::string& text) {
    return parse_averaging_data(decode_source("d.csv", text), NetworkData::of(network));
  };
  const auto range = [&](const std::string& text) {
    return parse_curvature(decode_source("c.csv", text), NetworkData::of(network));
  };
  CHECK(data("Readings\n\nB2;Node;Q;b1;remark\n4;1,0;2;3;x\n2,5;0;1;1;\n").b ==
        Vector{1, 2.5, 3, 4});
  CHECK(data("node,q,r,g,b\n0,1,1,2,3\n1,1,4,5,6\n").b == Vector{1, 2, 3, 4, 5, 6});
  CHECK(data("1 2 3\n0 4 5\n").q == Vector{4, 2});
  CHECK(range("node,beta,alpha\n0,5,1\n1,6,2\n").betas() == Vector{5, 6});
  CHECK_THROWS_WITH(data("node,q,b1\n0,1,1\n"), mentions("no row for node '1'"));
  CHECK_THROWS_WITH(data("node,q,b1\n0,1,1\n0,1,1\n"), mentions("already has a row"));
  CHECK_THROWS_WITH(data("node,q,b1\n0,1,\"1,234\"\n1,1,1\n"), mentions("thousands"));
  CHECK_THROWS_WITH(data("node;q;b1\n0;1,5;1.234\n1;1;1\n"), mentions("thousands"));
  CHECK_THROWS_WITH(range("node,alpha,beta\n0,1,5\n1,6,2\n"), mentions("line 3"));
}

TEST_CASE("a known header settles the separator, whatever the names hold", "[store]") {
  const Network network = Network::from_edges(2, {{0, 1}}, {}, {"a b {x", "c d {y"});
  const NetworkData& data = NetworkData::of(network);
  const auto text = [](const char* bytes) { return decode_source("table.txt", bytes); };
  CHECK(parse_weights(text("group,node,weight\n0,a b {x,2\n0,c d {y,3\n"), data).weights ==
        Vector{2, 3});
  CHECK(parse_averaging_data(text("node,q,b1\na b {x,1,2\nc d {y,1,3\n"), data).b == Vector{2, 3});
  CHECK(parse_curvature(text("node,alpha,beta\na b {x,1,2\nc d {y,1,3\n"), data).betas() ==
        Vector{2, 3});
}

TEST_CASE("names stay text", "[store]") {
  CHECK(escape_markup("<a href='x'>&\x01") == "&#60;a href=&#39;x&#39;&#62;&#38;\\x01");
  CHECK(escape_terminal("\x1b[2Jé\xc2\x9b") == "\\x1b[2Jé\\xc2\\x9b");
  CHECK(escape_cell("=A1") == "'=A1");
  CHECK(escape_cell("-3") == "-3");
  CHECK(escape_cell("-3+cmd") == "'-3+cmd");
}

}  // namespace edgetune::tests
