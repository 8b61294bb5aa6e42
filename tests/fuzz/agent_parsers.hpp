#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace edgetune::tests {

/// Each tries the bytes as they are, and again with the checksum mended, to get past it. They throw
/// std::logic_error where bad bytes changed an agent, or good ones left it unsound.
void exercise_message(std::string_view bytes);
void exercise_saved_state(std::string_view bytes);

/// Sound inputs to start from.
std::vector<std::string> sample_messages();
std::vector<std::string> sample_states();

}  // namespace edgetune::tests
