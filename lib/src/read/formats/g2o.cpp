// The pose graphs of g2o and TORO, in two or three dimensions. A measurement between two poses or
// landmarks is a link.
#include <algorithm>

#include "read/formats/formats.hpp"
#include "read/formats/node_names.hpp"
#include "text/number_lines.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

/// The measurements between two vertices, with the numbers that follow the ids.
constexpr std::array<std::pair<std::string_view, int>, 16> measurements{
    {{"EDGE_SE2", 9},
     {"EDGE_SE2_XY", 5},
     {"EDGE_BEARING_SE2_XY", 2},
     {"EDGE_POINTXY", 5},
     {"EDGE_SE2_OFFSET", 11},
     {"EDGE_SE2_POINTXY_OFFSET", 6},
     {"EDGE_SE3:QUAT", 28},
     {"EDGE_SE3:EXPMAP", 28},
     {"EDGE_SE3_TRACKXYZ", 10},
     {"EDGE_SE3_OFFSET", 30},
     {"EDGE_POINTXYZ", 9},
     {"EDGE_SE3", 6},
     {"EDGE_SIM3:EXPMAP", 35},
     {"EDGE2", 3},
     {"EDGE3", 6},
     {"EDGE", 3}}};

std::string id_on(NumberLines& lines, const Source& source) {
  const std::string_view word = lines.word("a vertex's id");
  const auto id = parse_integer(word);
  if (!id) source.fail(lines.line(), "a vertex's id is '{}', not a whole number", excerpt(word));
  return std::to_string(*id);
}

}  // namespace

void read_g2o(const Source& source, NetworkBuilder& builder) {
  NumberLines lines(source);
  NodeNames names(source);
  bool has_vertices = false;
  while (lines.next_filled_line()) {
    const int line = lines.line();
    const std::string_view tag = lines.word("the tag");
    const auto* known =
        std::ranges::find(measurements, tag, [](const auto& pair) { return pair.first; });
    if (known != measurements.end()) {
      const int from = names.mention(id_on(lines, source), line);
      builder.add_link(from, names.mention(id_on(lines, source), line), {not_a_number, line});
      for (int value = 0; value < known->second; ++value) lines.number("a part of the measurement");
    } else if (tag.starts_with("VERTEX")) {
      names.declare(id_on(lines, source), line);
      has_vertices = true;
    } else if (tag == "FIX" || tag.starts_with("PARAMS_") ||
               tag.find("PRIOR") != std::string_view::npos) {
      builder.account(Fate::passed_over, line, "priors, parameters and fixed vertices");
    } else {
      source.fail(line, "edgetune does not know which vertices the tag '{}' joins", excerpt(tag));
    }
  }
  has_vertices ? std::move(names).finish_declared(builder)
               : std::move(names).finish_listed(builder);
}

}  // namespace edgetune::detail
