#include "text/source.hpp"

#include <algorithm>

#include "text/strings.hpp"

namespace edgetune::detail {

std::string extension_of(const std::string& name) {
  std::filesystem::path path = lower_case(name);
  if (path.extension() == ".gz") path = path.stem();
  return path.has_extension() ? path.extension().string().substr(1) : "";
}

int LineCounter::line_at(std::size_t offset) {
  offset = std::min(offset, text_.size());
  const auto between = text_.substr(std::min(offset, offset_),
                                    std::max(offset, offset_) - std::min(offset, offset_));
  const int lines = static_cast<int>(std::ranges::count(between, '\n'));
  line_ += offset < offset_ ? -lines : lines;
  offset_ = offset;
  return line_;
}

}  // namespace edgetune::detail
