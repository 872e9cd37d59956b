#include "store/checkpoint/output_lock.hpp"

#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <condition_variable>
#include <csignal>
#include <random>

namespace mg {
namespace {

using namespace std::chrono_literals;

constexpr std::chrono::milliseconds heartbeat_interval = 1s, stale_after = 6s, poll_interval = 100ms;
constexpr std::string_view without_flock = " without flock,";

std::string on_this_host() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return fmt::format(" on {},", name.data());
}

std::string process_in(const std::string& owner_line) {
  return owner_line.empty() ? "" : " (process " + owner_line.substr(0, owner_line.find(',')) + ")";
}

std::string output_of(const PartsFolder& folder) {
  return std::filesystem::path(folder.path()).replace_extension().string();
}

/// Network file systems give errors that go away by themselves.
template <class Action>
void retry_transient_errors(Action action) {
  for (int tries = 1;; ++tries) {
    try {
      return action();
    } catch (const FileError& error) {
      const int cause = error.error_number();
      if (tries == 10 || (cause != EIO && cause != ESTALE && cause != EINTR && cause != ETIMEDOUT)) throw;
    }
    std::this_thread::sleep_for(poll_interval);
  }
}

}  // namespace

OutputLock::OutputLock(PartsFolder folder) : folder_(std::move(folder)) {
  retry_transient_errors([this] { open_and_lock(); });
  // The random part tells apart containers that have the same host name and process id.
  owner_id_ = fmt::format("{}{}{} {:08x}", getpid(), on_this_host(), file_system_locks_ ? "" : without_flock,
                          std::random_device()());
  const bool contested = wait_until_owner_is_stale() || !file_system_locks_;
  retry_transient_errors([this] { write_owner_line(); });
  if (contested) {
    std::this_thread::sleep_for(2 *
                                poll_interval);  // of two jobs that start together, the last to write wins
    if (!read_owner().starts_with(owner_id_)) throw_in_use();
  }
  heartbeat_thread_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock held(mutex);
    std::condition_variable_any wake_up;
    while (!wake_up.wait_for(held, stop, heartbeat_interval, [&] { return stop.stop_requested(); })) renew();
  });
}

OutputLock::~OutputLock() {
  heartbeat_thread_ = {};
  if (lost_ || !file_->owner_line().value_or("").starts_with(owner_id_)) return;
  unlink(folder_.lock().c_str());
  file_.reset();  // NFS keeps a deleted file in the folder while it is open
  rmdir(folder_.path().c_str());
}

void OutputLock::require_held() {
  if (Clock::now() > lease_end_.load()) renew();
  if (!lost_) return;
  throw std::runtime_error(
      new_owner_.empty()
          ? fmt::format("the lock {} has been removed, so another job may have taken over; this one stops",
                        folder_.lock().string())
          : fmt::format("another job{} has taken over {}, so this one has lost its lock and stops",
                        process_in(new_owner_), output_of(folder_)));
}

void OutputLock::confirm_held() {
  retry_transient_errors([this] {
    if (!renew()) throw FileError("read", folder_.lock(), EIO);
  });
  require_held();
}

void OutputLock::open_and_lock() {
  for (int tries = 0; tries < 5; ++tries) {
    if (mkdir(folder_.path().c_str(), 0777) != 0 && errno != EEXIST)
      throw FileError("write", folder_.path(), errno);
    const LockFile::Flock flock = file_.emplace(folder_.lock()).flock_state();
    file_system_locks_ = flock != LockFile::Flock::unsupported;
    // An owner that ended just now has removed the file that we locked.
    if (flock != LockFile::Flock::held_by_another && !file_->is_removed()) return;
    std::this_thread::sleep_for(poll_interval);
  }
  throw_in_use();
}

std::string OutputLock::read_owner() const {
  std::optional<std::string> owner;
  retry_transient_errors([&] {
    owner = file_->owner_line();
    if (!owner) throw FileError("read", folder_.lock(), EIO);
  });
  return owner.value_or("");
}

/// Returns whether it had to wait.
bool OutputLock::wait_until_owner_is_stale() const {
  const std::string first = read_owner();
  if (first.empty()) return false;
  if (first.find(on_this_host()) != std::string::npos) {
    const bool gave_up_flock = file_system_locks_ && first.find(without_flock) == std::string::npos;
    const auto process = static_cast<pid_t>(std::strtol(first.c_str(), nullptr, 10));
    if (gave_up_flock || (kill(process, 0) != 0 && errno == ESRCH)) return false;
  }
  for (auto waited = 0ms; waited < stale_after; waited += poll_interval) {
    std::this_thread::sleep_for(poll_interval);
    if (read_owner() != first) throw_in_use();
  }
  return true;
}

void OutputLock::throw_in_use() const {
  throw std::runtime_error(
      fmt::format("{} is in use by another job{}; wait for it to end, or choose another --output",
                  output_of(folder_), process_in(file_->owner_line().value_or(""))));
}

void OutputLock::write_owner_line() {
  const Clock::time_point began = Clock::now();
  file_->write_owner_line(fmt::format("{} beat {}", owner_id_, heartbeats_++));
  lease_end_ = began + stale_after / 2;
}

/// Writes the next heartbeat, unless the lock has been lost. Returns false if its owner could not be checked.
bool OutputLock::renew() {
  const std::lock_guard one_at_a_time(heartbeat_mutex_);
  if (lost_) return true;
  const Clock::time_point began = Clock::now();
  const std::optional<std::string> owner = file_->owner_line();
  lease_end_ = std::max(lease_end_.load(), began + poll_interval);
  if (!owner) return false;
  if (!owner->starts_with(owner_id_)) {
    new_owner_ = *owner;
    lost_ = true;
    return true;
  }
  if (Clock::now() - began > stale_after / 2) return false;  // this process was suspended after the read
  try {
    write_owner_line();
  } catch (const FileError&) {
    // The next heartbeat tries again. Meanwhile the lease runs out, and each write checks the lock itself.
  }
  return true;
}

}  // namespace mg
