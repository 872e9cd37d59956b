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

constexpr std::chrono::milliseconds heartbeat = 1s, patience = 6s, glance = 100ms;
constexpr std::string_view without_flock = " without flock,";

std::string on_this_host() {
  std::array<char, 256> name{};
  gethostname(name.data(), name.size() - 1);
  return fmt::format(" on {},", name.data());
}

std::string process_in(const std::string& signature) {
  return signature.empty() ? "" : " (process " + signature.substr(0, signature.find(',')) + ")";
}

std::string output_of(const PartsFolder& folder) {
  return std::filesystem::path(folder.path()).replace_extension().string();
}

/// Gives an error of the network the time to pass.
template <class Action>
void despite_passing_errors(Action action) {
  for (int tries = 1;; ++tries) {
    try {
      return action();
    } catch (const FileError& error) {
      const int cause = error.error_number();
      if (tries == 10 || (cause != EIO && cause != ESTALE && cause != EINTR && cause != ETIMEDOUT)) throw;
    }
    std::this_thread::sleep_for(glance);
  }
}

}  // namespace

OutputLock::OutputLock(PartsFolder folder) : folder_(std::move(folder)) {
  despite_passing_errors([this] { open_and_lock(); });
  // The random part tells apart containers that have the same host name and process id.
  name_ = fmt::format("{}{}{} {:08x}", getpid(), on_this_host(), file_system_locks_ ? "" : without_flock,
                      std::random_device()());
  const bool contested = wait_out_owner() || !file_system_locks_;
  despite_passing_errors([this] { sign(); });
  if (contested) {
    std::this_thread::sleep_for(2 * glance);  // of two jobs that start together, the last to sign wins
    if (!read_owner().starts_with(name_)) refuse();
  }
  heart_ = std::jthread([this](const std::stop_token& stop) {
    std::mutex mutex;
    std::unique_lock held(mutex);
    std::condition_variable_any woken;
    while (!woken.wait_for(held, stop, heartbeat, [&] { return stop.stop_requested(); })) beat();
  });
}

OutputLock::~OutputLock() {
  heart_ = {};
  if (lost_ || !file_->signature().value_or("").starts_with(name_)) return;
  unlink(folder_.lock().c_str());
  file_.reset();  // NFS keeps a deleted file in the folder while it is open
  rmdir(folder_.path().c_str());
}

void OutputLock::require_held() {
  if (Clock::now() > trusted_until_.load()) beat();
  if (!lost_) return;
  throw std::runtime_error(
      new_owner_.empty()
          ? fmt::format("the lock {} has been removed, so another job may have taken over; this one stops",
                        folder_.lock().string())
          : fmt::format("another job{} has taken over {}, so this one has lost its lock and stops",
                        process_in(new_owner_), output_of(folder_)));
}

void OutputLock::confirm_held() {
  despite_passing_errors([this] {
    if (!beat()) throw FileError("read", folder_.lock(), EIO);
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
    std::this_thread::sleep_for(glance);
  }
  refuse();
}

std::string OutputLock::read_owner() const {
  std::optional<std::string> owner;
  despite_passing_errors([&] {
    owner = file_->signature();
    if (!owner) throw FileError("read", folder_.lock(), EIO);
  });
  return owner.value_or("");
}

/// Returns whether it had to wait.
bool OutputLock::wait_out_owner() const {
  const std::string first = read_owner();
  if (first.empty()) return false;
  if (first.find(on_this_host()) != std::string::npos) {
    const bool gave_up_flock = file_system_locks_ && first.find(without_flock) == std::string::npos;
    const auto process = static_cast<pid_t>(std::strtol(first.c_str(), nullptr, 10));
    if (gave_up_flock || (kill(process, 0) != 0 && errno == ESRCH)) return false;
  }
  for (auto waited = 0ms; waited < patience; waited += glance) {
    std::this_thread::sleep_for(glance);
    if (read_owner() != first) refuse();
  }
  return true;
}

void OutputLock::refuse() const {
  throw std::runtime_error(
      fmt::format("{} is in use by another job{}; wait for it to end, or choose another --output",
                  output_of(folder_), process_in(file_->signature().value_or(""))));
}

void OutputLock::sign() {
  const Clock::time_point began = Clock::now();
  file_->sign(fmt::format("{} beat {}", name_, beats_++));
  trusted_until_ = began + patience / 2;
}

/// Signs again, unless the lock has been lost. Returns whether it could tell.
bool OutputLock::beat() {
  const std::lock_guard one_at_a_time(beating_);
  if (lost_) return true;
  const Clock::time_point began = Clock::now();
  const std::optional<std::string> owner = file_->signature();
  trusted_until_ = std::max(trusted_until_.load(), began + glance);
  if (!owner) return false;
  if (!owner->starts_with(name_)) {
    new_owner_ = *owner;
    lost_ = true;
    return true;
  }
  if (Clock::now() - began > patience / 2) return false;  // it was frozen since it looked
  try {
    sign();
  } catch (const FileError&) {
    // The next beat tries again. Meanwhile the trust runs out, and writers look for themselves.
  }
  return true;
}

}  // namespace mg
