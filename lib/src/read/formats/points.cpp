// Tables of positions, a node a row, whose links come from their distances.
#include <algorithm>
#include <numbers>
#include <set>

#include "network/proximity.hpp"
#include "read/formats/formats.hpp"
#include "read/formats/link_header.hpp"
#include "read/formats/node_names.hpp"
#include "read/formats/table_account.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

constexpr double earth_radius = 6371.0088;  // Its mean, in kilometres.

struct PointColumns {
  std::vector<int> axes;
  bool on_sphere = false;  ///< Then the axes are the latitude and the longitude.
  int name = -1;
};

/// The words of a heading such as stop_lat, decimalLatitude or "Lat. N", in lower case.
std::vector<std::string> words_of(std::string_view heading) {
  const auto is_upper = [](char c) { return c >= 'A' && c <= 'Z'; };
  const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
  std::vector<std::string> words(1);
  char before = ' ';
  for (const char c : heading) {
    if (!is_lower(c) && !(is_upper(c) && is_upper(before))) words.emplace_back();
    if (is_lower(c) || is_upper(c)) words.back() += lower_case(std::string(1, c));
    before = c;
  }
  return words;
}

/// A heading's key, without a unit in brackets or a word such as "pos" around it. That of an angle
/// on the globe is "lat" or "lon".
std::string exact_axis_key(std::string_view heading) {
  std::string key = heading_key(heading.substr(0, heading.find_first_of("([")));
  for (const std::string_view word :
       {"position", "pos", "coordinate", "coord", "loc", "utm", "gps", "deg"}) {
    if (key.starts_with(word)) key.erase(0, word.size());
    if (key.ends_with(word)) key.resize(key.size() - word.size());
  }
  if (key == "latitude") return "lat";
  return key == "lng" || key == "long" || key == "longitude" ? "lon" : key;
}

/// The same, but one word of the heading is enough to make it an angle.
std::string axis_key(std::string_view heading) {
  std::string key = exact_axis_key(heading);
  std::vector<std::string> words = words_of(heading);
  words.push_back(key);
  for (const std::string& word : words) {
    if (word == "lat" || contains(word, "latitud")) return "lat";
    if (word == "lon" || word == "lng" || contains(word, "longitud")) return "lon";
  }
  return std::ranges::count(words, "long") > 0 && !contains(key, "name") ? "lon" : key;
}

/// Exact headings come first, since a long_id or a lat_error may stand beside them.
std::optional<PointColumns> headed_axes(const Row& header) {
  const auto first_of = [&](std::initializer_list<std::string_view> keys, const auto& key_of) {
    const auto found = std::ranges::find_if(header.cells, [&](std::string_view cell) {
      return std::ranges::count(keys, key_of(cell)) > 0;
    });
    return found == header.cells.end() ? -1 : static_cast<int>(found - header.cells.begin());
  };
  const auto exact = [&](std::initializer_list<std::string_view> keys) {
    return first_of(keys, exact_axis_key);
  };
  if (const int lat = exact({"lat"}), lon = exact({"lon"}); lat >= 0 && lon >= 0)
    return PointColumns{{lat, lon}, true};
  if (const int x = exact({"x", "xm", "easting"}), y = exact({"y", "ym", "northing"});
      x >= 0 && y >= 0) {
    const int z = exact({"z", "zm"});
    return z < 0 ? PointColumns{{x, y}} : PointColumns{{x, y, z}};
  }
  const int lon = first_of({"lon"}, axis_key);
  // A table of links may give the place of each end.
  if (lon < 0 || std::ranges::count(header.cells, "lat", axis_key) != 1) return std::nullopt;
  return PointColumns{{first_of({"lat"}, axis_key), lon}, true};
}

bool has_fraction(const Table& table, std::string_view cell) {
  const auto number = table.number(cell);
  return number && std::isfinite(*number) && *number != std::floor(*number);
}

/// True where the first rows have no fraction and no repeat in this column.
bool could_be_names(const Table& table, int column) {
  std::set<std::string_view> seen;
  return std::ranges::all_of(table.preview(), [&](const Row& row) {
    return !has_fraction(table, row[column]) && seen.insert(row[column]).second;
  });
}

PointColumns chosen_axes(const Table& table, const std::vector<std::string>& chosen) {
  if (chosen.size() != 2 && chosen.size() != 3)
    refuse("for positions, columns must be X,Y or X,Y,Z");
  PointColumns columns;
  for (const std::string& name : chosen) {
    const auto position = parse_integer(name);
    columns.axes.push_back(position ? table.column_at(*position)
                                    : find_column(table.header(), {heading_key(name)}));
    if (columns.axes.back() < 0)
      table.source().fail(table.header().line, "there is no column '{}'", name);
  }
  const auto key = [&](int axis) { return axis_key(table.header()[columns.axes[axis]]); };
  if (key(1) == "lat") std::swap(columns.axes[0], columns.axes[1]);
  columns.on_sphere = key(0) == "lat" && key(1) == "lon";
  if (columns.on_sphere) columns.axes.resize(2);
  return columns;
}

PointColumns point_columns(Table& table, const std::vector<std::string>& chosen) {
  const auto is_number = [&](std::string_view cell) { return table.number(cell).has_value(); };
  const auto is_words = [&](const Row& row) {
    return row.width() > 1 && std::ranges::none_of(row.cells, is_number);
  };
  if (!table.take_header([](const Row& row) { return headed_axes(row).has_value(); }))
    table.take_header(is_words);
  if (table.preview().empty())
    table.source().fail(table.header().line, "no positions follow the header");
  const Row& header = table.header();
  const Row& first = table.preview().front();
  PointColumns columns =
      chosen.empty() ? headed_axes(header).value_or(PointColumns()) : chosen_axes(table, chosen);
  if (columns.axes.empty()) {
    const int named = static_cast<int>(first.width() > 2 && could_be_names(table, 0));
    if (table.has_header() || first.width() < 2 || first.width() > 3 + named) {
      table.source().fail(table.has_header() ? header.line : first.line,
                          "positions need the headings x and y, or latitude and longitude, or else "
                          "`columns=X,Y[,Z]`");
    }
    for (int column = named; column < first.width(); ++column) columns.axes.push_back(column);
  }
  columns.name = find_column(
      header, {"node", "nodeid", "id", "name", "sensor", "sensorid", "station", "bus", "label"});
  if (columns.name < 0 && std::ranges::count(columns.axes, 0) == 0 && could_be_names(table, 0))
    columns.name = 0;
  return columns;
}

Position position_in(const Table& table, const Row& row, const PointColumns& columns) {
  constexpr double farthest = 1e100;  // Its square must be finite.
  Position at{};
  for (int axis = 0; axis < count(columns.axes); ++axis) {
    at[axis] = table.require_number(row, columns.axes[axis], "a coordinate");
    const double most = !columns.on_sphere ? farthest : axis == 0 ? 90 : 360;
    if (std::abs(at[axis]) <= most) continue;
    table.source().fail(row.line, "column '{}' has {}, which is not within {} of 0",
                        column_label(table, columns.axes[axis]), at[axis], most);
  }
  if (!columns.on_sphere) return at;
  const double latitude = at[0] * std::numbers::pi / 180;
  const double longitude = at[1] * std::numbers::pi / 180;
  return {std::cos(latitude) * std::cos(longitude), std::cos(latitude) * std::sin(longitude),
          std::sin(latitude)};
}

/// Chords of the unit sphere rise with the great-circle distance.
double straight_radius(const ReadOptions& options, bool on_sphere) {
  if (!options.radius) return infinity;
  require_positive("radius", *options.radius);
  return on_sphere ? 2 * std::sin(std::min(*options.radius / earth_radius, std::numbers::pi) / 2)
                   : *options.radius;
}

}  // namespace

bool looks_like_points(const Source& source) {
  Table table(source);
  const auto& preview = table.preview();
  if (std::ranges::any_of(preview, [](const Row& row) { return known_ends(row).has_value(); }))
    return false;
  if (table.take_header([](const Row& row) { return headed_axes(row).has_value(); })) {
    // Above whole numbers, a bare x and y may as well be the ends of links, or two nodes.
    const PointColumns columns = *headed_axes(table.header());
    const auto is_position = [&](const Row& row) {
      return table.number(row[columns.axes[0]]) && table.number(row[columns.axes[1]]);
    };
    const auto is_between = [&](const Row& row) {
      return has_fraction(table, row[columns.axes[0]]) || has_fraction(table, row[columns.axes[1]]);
    };
    const bool are_first =
        !columns.on_sphere && columns.axes[0] == first_named_column(table.header());
    return std::ranges::any_of(preview, is_position) &&
           (!are_first || std::ranges::any_of(preview, is_between));
  }
  // A name may look like a fraction. But then names come again, as there are no more than links.
  std::set<std::string_view> ends;
  int fractions = 0;
  for (const Row& row : preview) {
    fractions += static_cast<int>(has_fraction(table, row[1]));
    ends.insert({row[0], row[1]});
  }
  return 2 * fractions >= count(preview) && count(preview) > 1 &&
         (could_be_names(table, 0) || count(ends) > count(preview) + 1);
}

void read_points(const Source& source, const ReadOptions& options, NetworkBuilder& builder) {
  if (options.nearest < 0) refuse("nearest must be 1 or more, not {}", options.nearest);
  Table table(source);
  if (!options.radius && options.nearest == 0) {
    source.fail(
        table.preview().front().line,
        "these are coordinates: link the positions with `radius=R` or `nearest=K`, or, if the "
        "rows are links, say so with `format=edgelist`");
  }
  const PointColumns columns = point_columns(table, options.columns);
  const int width = std::max(table.header().width(), table.preview().front().width());
  NodeNames names(source);
  std::vector<Position> positions;
  for (Row row; table.next(row);) {
    if (row.width() > width)
      source.fail(row.line, "the row has {} cells, not {}", row.width(), width);
    positions.push_back(position_in(table, row, columns));
    if (columns.name >= 0) names.declare(row[columns.name], row.line);
  }
  for (const auto [a, b] :
       close_pairs(positions, straight_radius(options, columns.on_sphere), options.nearest)) {
    builder.add_link(a, b, {not_a_number, 0});
  }
  columns.name >= 0 ? std::move(names).finish_declared(builder)
                    : builder.number_nodes(count(positions), 1);

  std::vector<std::pair<int, std::string_view>> roles{{columns.name, "name"}};
  const auto axes =
      columns.on_sphere ? std::array{"latitude", "longitude", ""} : std::array{"x", "y", "z"};
  for (int axis = 0; axis < count(columns.axes); ++axis)
    roles.emplace_back(columns.axes[axis], axes[axis]);
  account_for_columns(table, width, roles, !options.columns.empty(), builder);
  account_for_lines(table, width, builder);
  if (columns.on_sphere)
    builder.note("distances are along great circles, in kilometres, whatever the heights");
  if (!table.has_header() && options.columns.empty()) {
    builder.note(
        fmt::format("the table has no header, so columns {} to {} were read as plain coordinates",
                    columns.axes[0] + 1, width));
  }
}

}  // namespace edgetune::detail
