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

/// Other measurements by their number of vertices, whose first is linked to the rest. With 0 the
/// ids end at "||".
int vertices_joined_by(std::string_view tag) {
  const auto is_among = [&](std::string_view tags) {
    return contains(tags, fmt::format(" {} ", tag));
  };
  if (is_among(" EDGE_SE2_LOTSOFXY EDGE_SE3_LOTSOF_XYZ ")) return 0;
  if (is_among(" EDGE_SE2_TWOPOINTSXY EDGE_PROJECT_PSI2UV:EXPMAP EDGE_PROJECT_P2MC_INTRINSICS ") ||
      (tag.starts_with("EDGE_") && tag.ends_with("_CALIB")))
    return 3;
  const bool is_pair =
      (tag.starts_with("EDGE_") && contains(tag, "PROJECT_") && !contains(tag, "ONLYPOSE")) ||
      tag.starts_with("EDGE_SE2_SEGMENT2D") ||
      is_among(
          " EDGE_SE2_LINE2D EDGE_LINE2D EDGE_LINE2D_POINTXY EDGE_SE3_LINE3D EDGE_SE3_XYZ "
          "EDGE_PLANE EDGE_CAM EDGE_SCALE EDGE_V_V_GICP ");
  return is_pair ? 2 : -1;
}

/// These hang on the vertex above them, and have no id.
bool is_data(std::string_view tag) {
  return tag == "VERTEX_TAG" || tag == "VERTEX_ELLIPSE" || contains(tag, "LASER");
}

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
    } else if (const int vertices = vertices_joined_by(tag); vertices >= 0) {
      const int from = names.mention(id_on(lines, source), line);
      for (int read = 1; vertices > 0 ? read < vertices : !trim(lines.peek()).starts_with("||");
           ++read)
        builder.add_link(from, names.mention(id_on(lines, source), line), {not_a_number, line});
    } else if (is_data(tag)) {
      builder.account(Fate::passed_over, line, "scans, tags and other data of vertices");
    } else if (tag.starts_with("VERTEX")) {
      names.declare(id_on(lines, source), line);
      has_vertices = true;
    } else if (tag == "FIX" || tag.starts_with("PARAMS_") || contains(tag, "PRIOR") ||
               contains(tag, "ONLYPOSE")) {
      builder.account(Fate::passed_over, line, "priors, parameters and fixed vertices");
    } else {
      source.fail(line, "edgetune does not know which vertices the tag '{}' joins", excerpt(tag));
    }
  }
  has_vertices ? std::move(names).finish_declared(builder)
               : std::move(names).finish_listed(builder);
}

}  // namespace edgetune::detail
