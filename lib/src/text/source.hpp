// Every file that we read comes through here: unpacked, decoded to UTF-8, with \n for line ends.
#pragma once

#include <filesystem>
#include <string>

#include "support/basics.hpp"

namespace edgetune::detail {

struct Source {
  std::string name;
  std::string text;
  std::vector<std::string> notes{};

  template <class... Args>
  [[noreturn]] void fail(int line, fmt::format_string<Args...> cause, Args&&... args) const {
    refuse("{}: {}", place_in(name, line), fmt::format(cause, std::forward<Args>(args)...));
  }
};

/// The path "-" is standard input.
Source load_source(const std::filesystem::path& path);
Source decode_source(std::string name, std::string bytes);

/// In lower case, without the dot and without a last ".gz".
std::string extension_of(const std::string& name);

/// Finds the lines of offsets. It is quick when they come in order.
class LineCounter {
 public:
  explicit LineCounter(std::string_view text) : text_(text) {}
  int line_at(std::size_t offset);

 private:
  std::string_view text_;
  std::size_t offset_ = 0;
  int line_ = 1;
};

}  // namespace edgetune::detail
