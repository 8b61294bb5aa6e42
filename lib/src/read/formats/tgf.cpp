// The Trivial Graph Format: a node a line, a line with only #, and a link a line. Whatever follows
// the ids is a label.
#include <algorithm>
#include <unordered_set>

#include "read/formats/formats.hpp"
#include "read/formats/node_names.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {

bool looks_like_tgf(const Source& source) {
  if (source.text.find("\n#") == std::string::npos || source.text.starts_with('#')) return false;
  std::string_view rest = source.text;
  std::unordered_set<std::string_view> ids;
  std::vector<std::string_view> labels;
  for (std::string_view line; (line = trim(take_line(rest))) != "#";) {
    const std::string_view id = take_word(line);
    if (rest.empty() || (!id.empty() && !ids.insert(id).second)) return false;
    if (trim(line) != id) labels.push_back(take_word(line));
  }
  // In a list of links with a bare # in it, the second words would be nodes.
  const auto is_id = [&](std::string_view word) { return ids.contains(word); };
  if (!labels.empty() && 2 * std::ranges::count_if(labels, is_id) >= std::ssize(labels))
    return false;
  std::string_view link = trim(rest);
  const std::string_view from = take_word(link);
  return is_id(from) && is_id(take_word(link));
}

void read_tgf(const Source& source, NetworkBuilder& builder) {
  NodeNames names(source);
  bool has_links = false;
  std::string_view rest = source.text;
  int line = 0;
  while (!rest.empty()) {
    std::string_view words = take_line(rest);
    const std::string_view first = take_word(words);
    ++line;
    if (first.empty()) continue;
    if (first == "#") {
      if (std::exchange(has_links, true)) source.fail(line, "TGF has only one line with #");
    } else if (!has_links) {
      names.declare(first, line);
    } else {
      const std::string_view second = take_word(words);
      if (second.empty()) source.fail(line, "a link needs two nodes");
      const int from = names.mention(first, line);
      builder.add_arc(from, names.mention(second, line),
                      {parse_number(trim(words)).value_or(not_a_number), line});
    }
  }
  if (!has_links) source.fail(line, "TGF needs a line with # between its nodes and its links");
  std::move(names).finish_declared(builder);
}

}  // namespace edgetune::detail
