// The network of a MATPOWER case: its buses, and its branches in service.
#include <algorithm>

#include "read/formats/formats.hpp"
#include "read/formats/matpower_case.hpp"
#include "read/formats/node_names.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {

using namespace matpower;

void read_matpower(const Source& source, NetworkBuilder& builder) {
  const CaseFile file(source, {"bus", "branch"});
  const auto bus_at = [&](const Row& row, int column) {
    return fmt::format("{}", file.number(row, column));
  };
  NodeNames names(source);
  std::set<std::string> isolated;
  for (const Row& bus : file.matrix("bus", 1)) {
    if (parse_number(bus[bus_type]) == isolated_bus) {
      isolated.insert(bus_at(bus, bus_number));
      builder.account(Fate::left_out, bus.line, "isolated buses (type 4)");
    } else {
      names.declare(bus_at(bus, bus_number), bus.line);
    }
  }
  for (const Row& branch : file.matrix("branch", branch_status + 1)) {
    const std::array ends{bus_at(branch, branch_from), bus_at(branch, branch_to)};
    if (isolated.contains(ends[0]) || isolated.contains(ends[1])) {
      builder.account(Fate::left_out, branch.line, "branches at an isolated bus");
      continue;
    }
    const int from = names.mention(ends[0], branch.line);
    const int to = names.mention(ends[1], branch.line);
    if (file.number(branch, branch_status) != 0) {
      builder.add_link(from, to, {not_a_number, branch.line});
    } else {
      builder.account(Fate::left_out, branch.line, "branches out of service");
    }
  }
  for (const std::string& note : file.notes()) builder.note(note);
  std::move(names).finish_declared(builder);
}

}  // namespace edgetune::detail
