// A hypergraph that comes with a weight for each member.
#include "read/cases.hpp"
#include "store/weight_files.hpp"

namespace edgetune::tests {
namespace {

/// As "a=1 b=2 | b=3 c=4".
std::string members_of(const Network& network, const Weighting& weighting) {
  std::vector<std::string> groups;
  for (int j = 0; j < weighting.groups.size(); ++j) {
    std::string& text = groups.emplace_back();
    for (int k = weighting.groups.offsets[j]; k < weighting.groups.offsets[j + 1]; ++k)
      text += fmt::format("{}={} ", network.node_name(weighting.groups.members[k]),
                          weighting.weights[k]);
    text.pop_back();
  }
  return fmt::format("{}", fmt::join(groups, " | "));
}

std::string given_in(const std::string& bytes, const std::string& format = "") {
  const Network network = parse("a.csv", bytes, {.format = format});
  return members_of(network, make_weights(network, Heuristic::given));
}

}  // namespace

TEST_CASE("a table of members is a hypergraph with its weights", "[read]") {
  CHECK(given_in("group,node,weight\nn,3,1\ns,1,9\nn,2,4\ns,2,16\n") == "2=4 3=1 | 1=9 2=16");
  CHECK(given_in("My S\nNode;S;Group\nb;0,5;7\na;3;7.0\n", "csv") == "b=0.25 a=9");
  CHECK(given_in("group,node,S,weight\n1,a,5,2\n1,b,5,3\n1,a,5,2\n") == "a=2 b=3");
  CHECK_FALSE(parse("a.csv", "group,node\n1,a\n1,b\n").edge_count().has_value());
  check_read({{"a.csv", "group,node,weight\np,q,2\n", "p-q=2", {.columns = {"group", "node"}}},
              {"a.csv", "from,to,group,node,weight\np,q,x,y,2\n", "p-q=2"}});
  check_refused({
      {"a.csv", "group,node,S\n1,a,1\n1,b,-1\n", "line 3: S must be positive"},
      {"a.csv", "group,node,S\n1,a,1\n1,b,1e200\n", "line 3: the square of S"},
      {"a.csv", "group,node,weight\n1,a,1\n1,b,1\n1,a,2\n", "line 4: node 'a' is in a group twice"},
      {"a.csv", "group,node,weight\n1,a,1\n1,,1\n", "line 3: the node is missing"},
      {"a.csv", "group,node,weight\n", "no members"},
      {"a.csv", "a,b\nb,c\n", "columns group and node", {.format = "members"}},
  });
}

TEST_CASE("a file of weights may give S too", "[read]") {
  const Network network = parse("a.txt", "a b\n");
  const Source source{"s.csv", "group,node,S\n0,b,2\n0,a,3\n"};
  CHECK(members_of(network, parse_weights(source, NetworkData::of(network))) == "b=4 a=9");
}

TEST_CASE("an incidence matrix has a column for each group", "[read]") {
  const std::string banner = "%%MatrixMarket matrix ";
  const std::string sparse =
      banner + "coordinate real general\n3 2 4\n3 2 7\n2 1 4\n1 1 1\n2 2 5\n";
  CHECK(given_in(sparse, "incidence") == "1=1 2=4 | 2=5 3=7");
  CHECK(given_in(banner + "array real general\n3 2\n1\n4\n0\n0\n5\n7\n", "incidence") ==
        "1=1 2=4 | 2=5 3=7");
  CHECK(given_in(banner + "array real symmetric\n2 2\n1\n4\n5\n", "incidence") ==
        "1=1 2=4 | 1=4 2=5");
  check_refused({
      {"a.mtx", sparse, "`format=incidence`"},
      {"a.mtx",
       banner + "coordinate real general\n3 2 1\n1 3 1\n",
       "the column",
       {.format = "incidence"}},
      {"a.mtx",
       banner + "coordinate real symmetric\n3 2 1\n1 1 1\n",
       "square",
       {.format = "incidence"}},
  });
}

}  // namespace edgetune::tests
