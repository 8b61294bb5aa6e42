// One node of a sensor network, as a process of its own. The nodes average their readings over UDP
// on the loopback address, and drop some messages on purpose.
//
//     udp_node NODE.agent PORTS LOSS PRECISION READING...
//
// PORTS is a folder in which each node leaves the number of its port, for its peers to find.
#include <netinet/in.h>
#include <poll.h>
#include <sys/socket.h>

#include <edgetune/agent.hpp>

#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <random>
#include <thread>

namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr auto period = 40ms;  // Longer than any local step and two hops of a message.
constexpr int lingering = 20;  // Periods.
constexpr int most_iterations = 2000;

class Radio {
 public:
  Radio(const edgetune::Agent& agent, const std::filesystem::path& ports, double loss)
      : drops_(loss) {
    sockaddr_in own = loopback(0);
    socklen_t size = sizeof(own);
    auto* const address = reinterpret_cast<sockaddr*>(&own);
    if (bind(socket_, address, size) != 0 || getsockname(socket_, address, &size) != 0)
      throw std::runtime_error("cannot open a socket");
    std::ofstream(ports / agent.node()) << ntohs(own.sin_port) << '\n';
    for (const std::string& peer : agent.peers()) peers_[peer] = loopback(port_in(ports / peer));
  }

  void post(edgetune::Messages messages) {
    for (const auto& [peer, bytes] : messages) {
      const auto* const to = reinterpret_cast<const sockaddr*>(&peers_.find(peer)->second);
      if (!drops_(random_)) sendto(socket_, bytes.data(), bytes.size(), 0, to, sizeof(sockaddr_in));
    }
  }

  /// Serves the agent until the deadline.
  void listen(edgetune::Agent& agent, Clock::time_point deadline) {
    while (Clock::now() < deadline) {
      const auto left = std::chrono::ceil<std::chrono::milliseconds>(deadline - Clock::now());
      pollfd waiting{socket_, POLLIN, 0};
      if (poll(&waiting, 1, std::max(0, static_cast<int>(left.count()))) <= 0) continue;
      const ssize_t size = recv(socket_, buffer_.data(), buffer_.size(), 0);
      try {
        if (size >= 0) post(agent.receive(std::span(buffer_).first(size)));
      } catch (const edgetune::InputError& refusal) {
        std::cerr << refusal.what() << '\n';
      }
    }
  }

 private:
  static sockaddr_in loopback(int port) {
    return {AF_INET, htons(port), {htonl(INADDR_LOOPBACK)}, {}};
  }

  static int port_in(const std::filesystem::path& file) {
    for (const auto end = Clock::now() + 60s; Clock::now() < end;
         std::this_thread::sleep_for(5ms)) {
      if (int port = 0; std::ifstream(file) >> port) return port;
    }
    throw std::runtime_error(file.string() + " did not appear");
  }

  int socket_ = socket(AF_INET, SOCK_DGRAM, 0);
  std::map<std::string, sockaddr_in, std::less<>> peers_;
  std::vector<std::byte> buffer_ = std::vector<std::byte>(65'536);
  std::mt19937 random_{std::random_device()()};
  std::bernoulli_distribution drops_;
};

edgetune::Agent load(const char* path) {
  std::ifstream file(path, std::ios::binary);
  const std::vector<char> saved(std::istreambuf_iterator<char>(file), {});
  return edgetune::Agent::load(std::as_bytes(std::span(saved)));
}

/// The nodes share the machine's clock, so they tick together.
Clock::time_point next_tick() {
  return Clock::time_point((Clock::now().time_since_epoch() / period + 1) * period);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 6) throw std::runtime_error("usage: NODE.agent PORTS LOSS PRECISION READING...");
  edgetune::Agent agent = load(argv[1]);
  Radio radio(agent, argv[2], std::stod(argv[3]));
  const double precision = std::stod(argv[4]);
  std::vector<double> readings;
  for (const char* word : std::span(argv + 5, argv + argc)) readings.push_back(std::stod(word));
  if (std::ssize(readings) != agent.dimension())
    throw std::runtime_error("the readings do not fit");

  std::vector<double> x(readings.size());
  for (int idle = 0; idle < lingering && agent.iteration() < most_iterations;) {
    const Clock::time_point tick = next_tick();
    idle = agent.done() ? idle + 1 : 0;
    if (agent.done()) {
      radio.listen(agent, tick);
      continue;
    }
    for (std::size_t c = 0; c < x.size(); ++c)  // Your own solver goes here.
      x[c] = (precision * readings[c] - agent.linear()[c]) / (precision + agent.penalty()[c]);
    radio.post(agent.send(x));
    radio.listen(agent, tick - period / 2);
    radio.post(agent.answer());
    radio.listen(agent, tick);
    agent.advance();
  }

  std::cout.precision(10);
  std::cout << agent.node() << ' ' << agent.iteration();
  for (const double value : x) std::cout << ' ' << value;
  std::cout << '\n';
  return agent.done() ? 0 : 3;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
