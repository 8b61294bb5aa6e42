#pragma once

#include "network/builder.hpp"
#include "text/source.hpp"

namespace edgetune::detail {

/// Numbers the nodes as a file names them, and puts them in their final order at the end.
class NodeNames {
 public:
  explicit NodeNames(const Source& source) : source_(source), slots_(1024, -1) {}

  /// A hint that this name will soon be mentioned.
  void prefetch(std::string_view name) const;
  /// The node's provisional index.
  int mention(std::string_view name, int line);
  /// The same, for a format that lists its nodes. A repeat is an error unless it is allowed.
  int declare(std::string_view name, int line, bool may_repeat = false);

  int size() const { return count(names_); }
  bool has(std::string_view name);
  /// For a name that no other node has.
  void rename(int node, std::string name) { names_[node] = std::move(name); }

  bool is_declared(int node) const { return is_declared_[node]; }
  /// Counts those that were only mentioned, in a note.
  void account_for_undeclared(NetworkBuilder& builder) const;

  /// Orders the nodes as they were declared. One that was only mentioned is an error, or goes last.
  void finish_declared(NetworkBuilder& builder, bool may_be_implicit = false) &&;
  /// The same, where one that was only mentioned is a place in that order, counted from 0.
  void finish_by_position(NetworkBuilder& builder) &&;
  /// Orders the nodes by number where all names are whole numbers, else as they first came.
  void finish_listed(NetworkBuilder& builder) &&;

 private:
  int& slot_for(std::string_view name);
  void grow();
  void name_declared(const std::vector<int>& new_index, NetworkBuilder& builder);
  void finish_words(NetworkBuilder& builder);

  const Source& source_;
  std::vector<std::string> names_;
  std::vector<int> first_lines_;
  std::vector<int> declared_;
  std::vector<bool> is_declared_;
  std::vector<int> by_number_;  ///< A shortcut past the hash table, for small plain integers.
  std::vector<int> slots_;      ///< A hash table with open addressing, and no allocation a name.
  std::vector<int> hashed_;
};

}  // namespace edgetune::detail
