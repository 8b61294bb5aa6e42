// Streams the arrays at the top level of a JSON object. Unlike a document tree, that takes no
// memory to speak of, and it knows the line of each element.
#pragma once

#include <nlohmann/json_fwd.hpp>

#include <map>

#include "support/function_ref.hpp"
#include "text/source.hpp"

namespace edgetune::detail {

struct JsonField {
  enum class Kind { text, number, boolean, null, array, object };
  Kind kind = Kind::null;
  std::string text;  ///< An array is spelled as a Python tuple.
  int line = 0;
};

/// One element of an array. An object's fields go by their keys, those of the objects within it by
/// "outer.inner", and an element that is no object by "".
struct JsonRecord {
  std::string section;  ///< The array's key.
  int line = 0;
  std::vector<std::pair<std::string, JsonField>> fields;

  const JsonField* find(std::string_view key) const;
};

/// Returns the top level's own fields.
std::map<std::string, JsonField> scan_json(const Source& source,
                                           FunctionRef<void(const JsonRecord&)> take);

/// The whole document, for a file that scan_json has passed. NaN and Infinity become text.
nlohmann::json parse_json(const Source& source);

bool is_problem_file(const Source& source);

/// Refuses a file that is not "edgetune-KIND", or has a version that we do not read.
void require_format(const Source& source, const std::map<std::string, JsonField>& top,
                    std::string_view kind, int newest);

}  // namespace edgetune::detail
