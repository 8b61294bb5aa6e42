#include "message.hpp"

namespace edgetune::detail::agent {
namespace {

constexpr std::uint64_t message_version = 1;
constexpr std::uint64_t low_half = 0xffff'ffff;

/// The header goes to and from memory as whole words, which is much faster than field by field.
using Words = std::array<std::uint64_t, header_size / sizeof(std::uint64_t)>;

Words words_of(Bytes message) {
  Words words;
  for (std::size_t k = 0; k < words.size(); ++k) words[k] = get<std::uint64_t>(&message[8 * k]);
  return words;
}

/// Without the checksum, which is the last word's upper half.
Hash hash_of(const Words& words) {
  return Hash().word(words[0]).word(words[1]).word(words[2]).word(words[3] & low_half);
}

[[noreturn, gnu::cold]] void reject_size(std::size_t size, std::size_t expected) {
  reject(std::string("the message is ") + (size < expected ? "cut short" : "too long") +
         ": it has " + std::to_string(size) + " bytes, and needs " + std::to_string(expected));
}

}  // namespace

void write_message(const Header& header, std::initializer_list<std::span<const double>> numbers,
                   std::vector<std::byte>& message) {
  const std::int64_t ahead = header.evidence.iteration - header.iteration;
  const bool can_be_named = std::in_range<std::int32_t>(ahead);
  const std::uint64_t reach = can_be_named ? header.evidence.reach : 0;
  const std::uint64_t flags = static_cast<int>(header.content) | (header.is_done ? 4 : 0) |
                              static_cast<int>(header.urge) << 3 | (header.has_fresh_mean ? 32 : 0);
  Words words{message_version | flags << 8 | reach << 16 | std::uint64_t{header.design} << 32,
              header.channel | std::uint64_t{header.solve} << 32,
              header.iteration | static_cast<std::uint64_t>(header.age) << 48,
              can_be_named ? static_cast<std::uint64_t>(ahead) & low_half : 0};
  std::size_t total = 0;
  for (const auto part : numbers) total += part.size();
  message.resize(message_size(total));
  Hash hash = hash_of(words);
  std::byte* next = message.data() + header_size;
  for (const auto part : numbers) {
    for (const double number : part) {
      put(std::exchange(next, next + sizeof(double)), number);
      hash.number(number);
    }
  }
  words[3] |= hash.value() << 32;
  for (std::size_t k = 0; k < words.size(); ++k) put(&message[8 * k], words[k]);
}

Header read_header(Bytes message) {
  if (message.size() < header_size) reject_size(message.size(), header_size);
  const Words words = words_of(message);
  if ((words[0] & 0xff) != message_version)
    reject("the message is not an agent's, or is of another version");
  const std::uint64_t flags = words[0] >> 8 & 0xff;
  const auto urge = static_cast<Urge>(flags >> 3 & 3);
  const auto iteration = static_cast<std::int64_t>(words[2] << 16 >> 16);
  if (flags >= 64 || urge > Urge::jump || iteration > last_iteration)
    reject("the message is damaged: its header has a value out of range");
  return {.content = static_cast<Content>(flags & 3),
          .is_done = (flags & 4) != 0,
          .urge = urge,
          .design = static_cast<std::uint32_t>(words[0] >> 32),
          .channel = static_cast<std::uint32_t>(words[1]),
          .solve = static_cast<std::uint32_t>(words[1] >> 32),
          .iteration = iteration,
          .evidence = {iteration + static_cast<std::int32_t>(words[3]),
                       static_cast<std::uint16_t>(words[0] >> 16)},
          .age = static_cast<int>(words[2] >> 48),
          .has_fresh_mean = (flags & 32) != 0};
}

void check_numbers(Bytes message, std::size_t expected) {
  if (message.size() != message_size(expected)) reject_size(message.size(), message_size(expected));
  const Words words = words_of(message);
  Hash hash = hash_of(words);
  for (std::size_t k = 0; k < expected; ++k) {
    const auto number = get<double>(&message[message_size(k)]);
    if (!std::isfinite(number))
      reject("the message holds a NaN, or another number that is not finite");
    hash.number(number);
  }
  if (words[3] >> 32 != hash.low_half())
    reject("the message is damaged: its checksum does not match");
}

void read_numbers(Bytes message, std::size_t first, std::span<double> numbers) {
  for (double& number : numbers) number = get<double>(&message[message_size(first++)]);
}

}  // namespace edgetune::detail::agent
