#include "read/loss_table.hpp"

#include "helpers/fixtures.hpp"

using namespace edgetune;
using namespace edgetune::tests;

namespace {

std::string losses_in(const std::string& table) {
  const Network network = parse("net.txt", "a b\nb c\nc d\n");
  const NetworkData& data = NetworkData::of(network);
  std::vector<std::string> rows;
  for (const auto [a, b, loss] :
       parse_loss(decode_source("loss.csv", table), data, KnownLinks(data)))
    rows.push_back(fmt::format("{}-{}={:.3g}", data.name_of(a), data.name_of(b), loss));
  return fmt::format("{}", fmt::join(rows, " "));
}

}  // namespace

TEST_CASE("a loss table has shares or percentages, of loss or of delivery", "[read]") {
  CHECK(losses_in("source,target,loss\na,b,0.1\nc,b,0\n") == "a-b=0.1 c-b=0");
  CHECK(losses_in("a b 0.1\nb a 0.4\n") == "a-b=0.25");
  CHECK(losses_in("source,target,loss\na,b,0.5\nb,c,20\n") == "a-b=0.005 b-c=0.2");
  CHECK(losses_in("source,target,loss\na,b,0.5\nb,c,0.7 %\n") == "a-b=0.005 b-c=0.007");
  CHECK(losses_in("From;To;Loss (%)\na;b;0,5\n") == "a-b=0.005");
  CHECK(losses_in("A survey\n\ndelivery,rssi,dst,src\n0.9,-70,b,a\n1,-50,d,c\n") ==
        "a-b=0.1 c-d=0");
  CHECK(losses_in("loss_pct,tx,rx\n1,a,b\n") == "a-b=0.01");
  CHECK(losses_in("src,dst,pdr\na,b,0\nb,a,80\n") == "a-b=0.6");
}

TEST_CASE("a loss table's faults are refused by their lines", "[read]") {
  const auto refuses = [](const std::string& rows, const std::string& cause) {
    CHECK_THROWS_WITH(losses_in("source,target,loss\na,b,0.1\n" + rows), mentions(cause));
  };
  refuses("a,c,0.1\n", "line 3: net.txt has no link between 'a' and 'c'");
  refuses("a,c,0.1\n", "`without`");
  refuses("a,e,0.1\n", "line 3: node 'e' is not in net.txt");
  refuses("b,c,1\n", "line 3: the link between 'b' and 'c' loses everything");
  refuses("b,c,100%\n", "`without`");
  refuses("b,c,120\n", "line 3: loss must lie between 0 and 100%, not 120");
  refuses("b,c,-0.1\n", "line 3: loss must lie between");
  refuses("a,b,0.2\n", "line 3: the link from 'a' to 'b' already has a row, at line 2");
  CHECK_THROWS_WITH(losses_in("source,target,weight\na,b,0.1\n"), mentions("line 1: the header"));
}
