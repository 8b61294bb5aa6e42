#include "read/formats/node_names.hpp"

#include <algorithm>
#include <unordered_map>

#include "support/limits.hpp"
#include "text/encoding.hpp"
#include "text/strings.hpp"

namespace edgetune::detail {
namespace {

/// The value of a name such as 0 or 417, else -1.
int plain_integer(std::string_view name) {
  if (name.empty() || name.size() > 8 || (name[0] == '0' && name.size() > 1)) return -1;
  int value = 0;
  for (const char c : name) {
    if (!is_digit(c)) return -1;
    value = 10 * value + (c - '0');
  }
  return value;
}

}  // namespace

int& NodeNames::slot_for(std::string_view name) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t at = std::hash<std::string_view>()(name) & mask;
  while (slots_[at] >= 0 && names_[slots_[at]] != name) at = (at + 1) & mask;
  return slots_[at];
}

void NodeNames::grow() {
  slots_.assign(4 * slots_.size(), -1);
  for (const int node : hashed_) slot_for(names_[node]) = node;
}

void NodeNames::prefetch(std::string_view name) const {
  const int number = plain_integer(name);
  if (number >= 0 && number < count(by_number_)) __builtin_prefetch(&by_number_[number]);
}

int NodeNames::mention(std::string_view name, int line) {
  const int number = plain_integer(name);
  const bool has_shortcut = number >= 0 && number < std::ssize(source_.text) / 2;
  if (has_shortcut && number >= count(by_number_)) by_number_.resize(number + number / 2 + 1, -1);
  if (2 * hashed_.size() > slots_.size()) grow();
  int& slot = has_shortcut ? by_number_[number] : slot_for(name);
  if (slot >= 0) return slot;

  if (name.empty()) source_.fail(line, "a node has no name");
  if (count(name) > limits::name_bytes) {
    source_.fail(line, "a name passes the size limit of {} bytes", limits::name_bytes);
  }
  if (count(names_) == limits::nodes)
    source_.fail(line, "the file passes the size limit of {} nodes", limits::nodes);
  slot = count(names_);
  if (!has_shortcut) hashed_.push_back(slot);
  names_.emplace_back(name);
  first_lines_.push_back(line);
  is_declared_.push_back(false);
  return slot;
}

bool NodeNames::has(std::string_view name) {
  const int number = plain_integer(name);
  return (number >= 0 && number < count(by_number_) && by_number_[number] >= 0) ||
         slot_for(name) >= 0;
}

int NodeNames::declare(std::string_view name, int line, bool may_repeat) {
  const int node = mention(name, line);
  if (!is_declared_[node]) {
    is_declared_[node] = true;
    declared_.push_back(node);
  } else if (!may_repeat) {
    source_.fail(line, "node '{}' is declared twice", excerpt(name));
  }
  return node;
}

void NodeNames::account_for_undeclared(NetworkBuilder& builder) const {
  for (int node = 0; node < count(names_); ++node) {
    if (is_declared_[node]) continue;
    builder.account(Fate::doubted, first_lines_[node],
                    "nodes that only a link names, and were added");
  }
}

void NodeNames::finish_declared(NetworkBuilder& builder, bool may_be_implicit) && {
  for (int node = 0; node < count(names_); ++node) {
    if (is_declared_[node]) continue;
    if (!may_be_implicit)
      source_.fail(first_lines_[node], "node '{}' is not declared", excerpt(names_[node]));
    declared_.push_back(node);
  }
  name_declared(inverse_permutation(declared_), builder);
}

void NodeNames::finish_by_position(NetworkBuilder& builder) && {
  std::vector<int> new_index(names_.size());
  for (int node = 0; node < count(names_); ++node) {
    new_index[node] = plain_integer(names_[node]);
    if (is_declared_[node] || (new_index[node] >= 0 && new_index[node] < count(declared_)))
      continue;
    source_.fail(first_lines_[node], "{} is neither a node's id nor its position",
                 excerpt(names_[node]));
  }
  for (int place = 0; place < count(declared_); ++place) new_index[declared_[place]] = place;
  name_declared(new_index, builder);
}

void NodeNames::name_declared(const std::vector<int>& new_index, NetworkBuilder& builder) {
  std::vector<std::string> ordered;
  ordered.reserve(declared_.size());
  for (const int node : declared_) ordered.push_back(std::move(names_[node]));
  builder.renumber(new_index);
  builder.name_nodes(std::move(ordered));
}

void NodeNames::finish_listed(NetworkBuilder& builder) && {
  std::vector<std::pair<std::int64_t, int>> numbered;
  for (int node = 0; node < count(names_); ++node) {
    const auto number = parse_whole_number(names_[node]);
    if (!number) return finish_words(builder);
    numbered.emplace_back(*number, node);
  }
  // 3.0 is node 3. But 003 is a name of its own, and 3,000 is not to be guessed.
  for (const auto& [number, node] : numbered) {
    if (parse_integer(names_[node])) continue;
    if (number > 0 && number < 1000 && names_[node] == fmt::format("{},000", number)) {
      source_.fail(first_lines_[node], "node '{}' may have decimals or thousands", names_[node]);
    }
    names_[node] = std::to_string(number);
  }
  std::ranges::sort(numbered, [&](const auto& a, const auto& b) {
    return a.first != b.first ? a.first < b.first : names_[a.second] < names_[b.second];
  });
  std::vector<int> new_index(names_.size());
  std::vector<std::string> distinct;
  for (const auto& [number, node] : numbered) {
    if (distinct.empty() || distinct.back() != names_[node])
      distinct.push_back(std::move(names_[node]));
    new_index[node] = count(distinct) - 1;
  }
  builder.renumber(new_index);
  builder.name_nodes(std::move(distinct));
}

void NodeNames::finish_words(NetworkBuilder& builder) {
  // Names that look alike come from typing, and no one types more than this many.
  constexpr int most_compared = 200'000;
  std::unordered_map<std::string, int> by_appearance;
  std::vector<int> new_index(names_.size());
  std::vector<std::string> distinct;
  bool has_warned = false;
  for (int node = 0; node < count(names_); ++node) {
    const int next = count(distinct);
    const int twin = node < most_compared
                         ? by_appearance.try_emplace(appearance(names_[node]), next).first->second
                         : next;
    new_index[node] =
        twin != next && composed(distinct[twin]) == composed(names_[node]) ? twin : next;
    if (new_index[node] == twin && twin != next) continue;
    if (twin != next && !std::exchange(has_warned, true)) {
      builder.note(fmt::format("'{}' (line {}) looks like '{}', but is a node of its own",
                               excerpt(names_[node]), first_lines_[node], excerpt(distinct[twin])));
    }
    distinct.push_back(std::move(names_[node]));
  }
  builder.renumber(new_index);
  builder.name_nodes(std::move(distinct));
}

}  // namespace edgetune::detail
