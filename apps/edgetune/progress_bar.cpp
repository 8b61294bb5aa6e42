#include "progress_bar.hpp"

#include <fmt/format.h>
#include <edgetune/report.hpp>

#include <chrono>

namespace edgetune::app {

ProgressBar::ProgressBar() : thread_([this] { keep_drawing(); }) {}

ProgressBar::~ProgressBar() {
  hide();
  {
    const std::lock_guard lock(mutex_);
    closing_ = true;
  }
  wake_.notify_one();
  thread_.join();
}

void ProgressBar::show(const Progress& progress) {
  const std::lock_guard lock(mutex_);
  stage_ = printable(progress.stage);
  fraction_ = progress.fraction;
}

void ProgressBar::hide() {
  const std::lock_guard lock(mutex_);
  if (drawn_) std::fputs("\r\033[K", stderr);
  drawn_ = false;
  stage_.clear();
}

void ProgressBar::keep_drawing() {
  using namespace std::chrono_literals;
  constexpr int cells = 20;
  const auto start = std::chrono::steady_clock::now();
  std::unique_lock lock(mutex_);
  for (int frame = 0; !wake_.wait_for(lock, 125ms, [&] { return closing_; }); ++frame) {
    if (stage_.empty() || frame < 2) continue;
    const std::string filled(static_cast<int>(fraction_ * cells), '#');
    const std::string line =
        fmt::format("\r{} {:.1f} s [{:<{}}] {:.44}\033[K", "|/-\\"[frame % 4],
                    (std::chrono::steady_clock::now() - start) / 1.0s, filled, cells, stage_);
    std::fputs(line.c_str(), stderr);
    drawn_ = true;
  }
}

}  // namespace edgetune::app
