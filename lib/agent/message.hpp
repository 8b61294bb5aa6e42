// A message is a header and its numbers. docs/agent-formats.md has the layout.
#pragma once

#include "bytes.hpp"
#include "stopping.hpp"

namespace edgetune::detail::agent {

inline constexpr std::size_t header_size = 32;
inline constexpr std::int64_t last_iteration = std::int64_t{1} << 47;
inline constexpr int oldest = 0xffff;

enum class Content : std::uint8_t {
  values,  ///< From a member, to its centre or to the other end of its pair.
  mean,    ///< From a centre, to a member that it heard.
  notice,  ///< No numbers will come in this iteration.
  call     ///< From a centre: this iteration has begun.
};

/// What a recipient that is one iteration behind should do.
enum class Urge : std::uint8_t { none, hurry, jump };

struct Header {
  Content content = Content::values;
  bool is_done = false;
  Urge urge = Urge::none;
  std::uint32_t design = 0;
  std::uint32_t channel = 0;  ///< Stands for the group, the sender and the recipient.
  std::uint32_t solve = 0;
  std::int64_t iteration = 0;
  Evidence evidence{};
  int age = oldest;  ///< The iterations since the latest reason for penalties to move freely.
  bool has_fresh_mean = false;  ///< The centre heard enough members.
};

/// Replaces `message`, within its capacity where that is enough.
void write_message(const Header& header, std::initializer_list<std::span<const double>> numbers,
                   std::vector<std::byte>& message);

/// Refuses what is too short for a header, or has none of this version.
Header read_header(Bytes message);

/// Refuses a message that does not have just so many numbers, all finite, or that is damaged.
void check_numbers(Bytes message, std::size_t expected);

/// Those from the `first` on, as many as `numbers` holds.
void read_numbers(Bytes message, std::size_t first, std::span<double> numbers);

inline std::size_t message_size(std::size_t numbers) {
  return header_size + numbers * sizeof(double);
}

}  // namespace edgetune::detail::agent
