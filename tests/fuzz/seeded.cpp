// A quick, repeatable run of the agent's two parsers, for the sanitizers in CI.
#include <cstdio>

#include "agent_parsers.hpp"
#include "support/random.hpp"

namespace {

using namespace edgetune::tests;
using edgetune::detail::Random;

std::string mutated(std::string bytes, Random& random) {
  for (int changes = 1 + random.below(3); changes > 0 && !bytes.empty(); --changes) {
    const int at = random.below(static_cast<int>(bytes.size()));
    const std::size_t length = 1 << random.below(4);
    const int kind = random.below(10);
    if (kind < 4) bytes[at] = static_cast<char>(bytes[at] ^ (1 << random.below(8)));
    if (kind == 4) bytes[at] = static_cast<char>(random.below(4));
    if (kind == 5) bytes.replace(at, length, length, '\xff');
    if (kind == 6) bytes.replace(at, length, length, '\0');
    if (kind == 7) bytes.erase(at, length);
    if (kind == 8) bytes.insert(at, bytes.substr(at, length));
    if (kind == 9) bytes.resize(at);
  }
  return bytes;
}

}  // namespace

int main() {  // NOLINT(bugprone-exception-escape): one is a finding.
  const std::vector<std::string> messages = sample_messages();
  const std::vector<std::string> states = sample_states();
  constexpr int runs = 20'000;
  Random random(1);
  for (int run = 0; run < runs; ++run) {
    exercise_message(mutated(messages[run % messages.size()], random));
    exercise_saved_state(mutated(states[run % states.size()], random));
  }
  std::printf("%d messages and as many states\n", runs);
}
