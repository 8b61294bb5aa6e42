// Where a solve ended, from which the next one starts.
#include <edgetune/solve.hpp>

#include <nlohmann/json.hpp>

#include "text/json_records.hpp"

namespace edgetune {

using namespace detail;

State read_state(const std::filesystem::path& path) {
  const Source source = load_source(path);
  const nlohmann::json root = parse_json(source);
  try {
    const nlohmann::json& state = root.contains("state") ? root["state"] : root;
    return {state.at("values").get<Vector>(), state.at("multipliers").get<Vector>()};
  } catch (const nlohmann::json::exception&) {
    source.fail(1,
                "a state needs the lists of numbers 'values' and 'multipliers', as `solve --json` "
                "prints them for a problem");
  }
}

}  // namespace edgetune
