#include "agent/message.hpp"

#include "helpers/fixtures.hpp"

using namespace edgetune;
using namespace edgetune::tests;

TEST_CASE("a message has the bytes that the manual gives, and no flipped bit passes", "[agent]") {
  const agent::Header header{agent::Content::mean, true, false, 0x04030201,
                             0x08070605,           9,    300,   {298, 7}};
  std::vector<std::byte> message;
  agent::write_message(header, {Vector{1, -2.5}}, message);
  CHECK(fmt::format("{:02x}", fmt::join(message, "")) ==
        "01050700"
        "01020304"
        "05060708"
        "09000000"
        "2c01000000000000"
        "feffffff"
        "1dfbec9a"
        "000000000000f03f"
        "00000000000004c0");
  CHECK(agent::read_header(message).evidence.iteration == 298);
  CHECK_NOTHROW(agent::check_numbers(message, 2));
  for (std::size_t bit = 0; bit < 8 * message.size(); ++bit) {
    auto flipped = message;
    flipped[bit / 8] ^= std::byte{1} << bit % 8;
    CHECK_THROWS_AS(agent::check_numbers(flipped, 2), InputError);
  }
}
