#include "read/formats/link_status.hpp"

#include "text/strings.hpp"
#include "text/table.hpp"

namespace edgetune::detail {
namespace {

/// `list` has a space before and after each word.
bool is_among(const std::string& word, std::string_view list) {
  return list.find(' ' + word + ' ') != std::string_view::npos;
}

constexpr std::string_view in_service =
    " inservice active enabled online connected up operational energized energised available on "
    "live ";
constexpr std::string_view out_of_service =
    " outofservice inactive disabled offline disconnected down failed outage removed deleted "
    "decommissioned off ";

}  // namespace

StatusField::StatusField(std::string_view name, bool is_negated, bool joins_buses)
    : name_(excerpt(name)), is_negated_(is_negated), joins_buses_(joins_buses) {}

std::optional<StatusField> StatusField::named(std::string_view name, bool joins_buses) {
  std::string key = heading_key(name);
  for (const std::string_view prefix : {"is", "link", "line", "edge", "branch", "br"}) {
    if (key.starts_with(prefix)) key.erase(0, prefix.size());
  }
  const bool is_negated =
      is_among(key, out_of_service) || (joins_buses && is_among(key, " open normallyopen "));
  const bool is_status = is_negated || is_among(key, " status state stat service ") ||
                         is_among(key, in_service) || (joins_buses && key == "closed");
  return is_status ? std::optional(StatusField(name, is_negated, joins_buses)) : std::nullopt;
}

bool StatusField::admits(std::string_view value, int line, NetworkBuilder& builder) const {
  const std::string word = heading_key(value);
  const auto number = parse_whole_number(trim(value));
  const bool is_true = number == 1 || is_among(word, " true t yes y wahr vrai ja ");
  const bool is_false = number == 0 || is_among(word, " false f no n falsch faux nein ");
  const bool says_in =
      is_among(word, in_service) || is_among(word, " in ok ") || (joins_buses_ && word == "closed");
  const bool says_out =
      is_among(word, out_of_service) || word == "out" || (joins_buses_ && word == "open");
  if (says_out || (is_negated_ ? is_true : is_false)) {
    builder.account(Fate::left_out, line,
                    fmt::format("links that are out of service by their '{}'", name_));
    return false;
  }
  if (!is_true && !is_false && !says_in && !is_among(word, "  nan null none ")) {
    builder.account(Fate::doubted, line,
                    fmt::format("links whose '{}' is '{}', which was taken to mean in service",
                                name_, excerpt(value)));
  }
  return true;
}

bool attribute_admits(std::string_view name, std::string_view value, int line,
                      NetworkBuilder& builder) {
  const auto field = StatusField::named(name);
  return !field || field->admits(value, line, builder);
}

}  // namespace edgetune::detail
