#include "read/shift_table.hpp"

#include "helpers/fixtures.hpp"

namespace edgetune::tests {
namespace {

Shift shift_from(const std::string& text) {
  const std::vector<std::string> names{"now", "next", "x[0,1]"};
  const auto problem = ConsensusProblem::from_solver({{"a", names}, {"b", names}},
                                                     [](const LocalStep&, std::span<double>) {});
  return detail::parse_shift(detail::decode_source("shift.csv", text), problem);
}

}  // namespace

TEST_CASE("a shift's columns go by their headings", "[read]") {
  for (const char* text :
       {"now,next\n", "variable,from\nnow,next\n", "From;Variable\nnext;now\n",
        "from,to\nnext,now\n", "from,entry\nnext,now\n", "left,right\nnow,next\n",
        "variable,from,\nnow,next,\n", "unit,from,variable\nkW,next,now\n",
        "The plant, in May\n\nfrom,variable\nnext,now\n", "Shifts\nnow,next\n",
        "src,dst\nnext,now\n", "old name,new name\nnext,now\n", "# from,variable\nnext,now\n",
        ",0\nnow,next\n", ",left,right\n0,now,next\n"}) {
    CAPTURE(text);
    CHECK(shift_from(text) == Shift{{"now", "next"}});
  }
}

TEST_CASE("a shift's faults are named", "[read]") {
  for (const auto& [text, cause] : std::initializer_list<std::pair<std::string, std::string>>{
           {"variable,from\nnow,x[0,1]\n", "line 2: the row has 3 cells: quote a name"},
           {"variable,from\nnow,\n", "line 2: a row needs"},
           {"a,b,c\nnow,next,1\n", "line 1: the header should be"},
           {"nwo,nxet\nnxet,nwo\nnow,next\n", "line 1: 'nwo' is no variable"},
           {"now,next\nvariable,from\nnext,now\n", "line 1: this row stands above"},
           {"NOW,Now\nnow,next\n", "line 1: 'NOW' is no variable"},
           {"now,next\nnow,now\n", "line 2: 'now' is listed twice"}}) {
    CHECK_THROWS_WITH(shift_from(text), mentions("shift.csv, " + cause));
  }
}

}  // namespace edgetune::tests
