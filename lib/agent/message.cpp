#include "message.hpp"

namespace edgetune::detail::agent {
namespace {

constexpr std::uint8_t message_version = 1;

namespace offset {
enum {
  version = 0,
  flags = 1,
  reach = 2,
  design = 4,
  channel = 8,
  solve = 12,
  iteration = 16,
  named = 24,
  checksum = 28
};
}

namespace flag {
enum { content = 3, done = 4, calling = 8, all = 15 };
}

std::uint32_t checksum_of(Bytes message) {
  return Hash()
      .bytes(message.first(offset::named))
      .word(get<std::uint32_t>(&message[offset::named]))
      .bytes(message.subspan(header_size))
      .low_half();
}

}  // namespace

void write_message(const Header& header, std::initializer_list<std::span<const double>> numbers,
                   std::vector<std::byte>& message) {
  std::size_t total = 0;
  for (const auto part : numbers) total += part.size();
  message.resize(message_size(total));
  std::byte* const to = message.data();
  const std::int64_t ahead = header.evidence.iteration - header.iteration;
  const bool can_be_named = std::in_range<std::int32_t>(ahead);
  put(to + offset::version, message_version);
  put<std::uint8_t>(to + offset::flags, static_cast<int>(header.content) |
                                            (header.is_done ? flag::done : 0) |
                                            (header.is_calling ? flag::calling : 0));
  put<std::uint16_t>(to + offset::reach, can_be_named ? header.evidence.reach : 0);
  put(to + offset::design, header.design);
  put(to + offset::channel, header.channel);
  put(to + offset::solve, header.solve);
  put(to + offset::iteration, header.iteration);
  put<std::int32_t>(to + offset::named, can_be_named ? ahead : 0);
  std::byte* next = to + header_size;
  for (const auto part : numbers) {
    for (const double number : part) put(std::exchange(next, next + sizeof(double)), number);
  }
  put(to + offset::checksum, checksum_of(message));
}

Header read_header(Bytes message) {
  if (message.size() < header_size) {
    reject("the message is cut short: it has " + std::to_string(message.size()) +
           " bytes, and its header alone needs " + std::to_string(header_size));
  }
  const std::byte* const from = message.data();
  if (const auto version = get<std::uint8_t>(from + offset::version); version != message_version) {
    reject("the message is not an agent's, or is of another version: it begins with " +
           std::to_string(version) + ", not " + std::to_string(message_version));
  }
  const int flags = get<std::uint8_t>(from + offset::flags);
  const auto iteration = get<std::int64_t>(from + offset::iteration);
  if (flags > flag::all || (flags & flag::content) > static_cast<int>(Content::notice) ||
      iteration < 0 || iteration > last_iteration)
    reject("the message is damaged: its header has a value out of range");
  return {.content = static_cast<Content>(flags & flag::content),
          .is_done = (flags & flag::done) != 0,
          .is_calling = (flags & flag::calling) != 0,
          .design = get<std::uint32_t>(from + offset::design),
          .channel = get<std::uint32_t>(from + offset::channel),
          .solve = get<std::uint32_t>(from + offset::solve),
          .iteration = iteration,
          .evidence = {iteration + get<std::int32_t>(from + offset::named),
                       get<std::uint16_t>(from + offset::reach)}};
}

void check_numbers(Bytes message, std::size_t expected) {
  if (const std::size_t size = message_size(expected); message.size() != size) {
    reject(std::string("the message is ") + (message.size() < size ? "cut short" : "too long") +
           ": it has " + std::to_string(message.size()) + " bytes, not " + std::to_string(size));
  }
  for (std::size_t at = header_size; at < message.size(); at += sizeof(double)) {
    if (!std::isfinite(get<double>(&message[at])))
      reject("the message holds a NaN, or another number that is not finite");
  }
  if (get<std::uint32_t>(&message[offset::checksum]) != checksum_of(message))
    reject("the message is damaged: its checksum does not match");
}

void read_numbers(Bytes message, std::size_t first, std::span<double> numbers) {
  for (double& number : numbers) number = get<double>(&message[message_size(first++)]);
}

}  // namespace edgetune::detail::agent
