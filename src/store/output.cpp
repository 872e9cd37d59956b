#include "store/output.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "base/console.hpp"
#include "store/results/attributes.hpp"
#include "store/results/user_additions.hpp"
#include "store/results_writer.hpp"

namespace mg {

void require_same_job(const Archive& archive, const Plan& wanted) {
  std::vector<std::string> differences = resume_conflicts(archive.manifest().plan, wanted);
  if (archive.manifest().stream_version != stream_version) {
    differences.push_back(fmt::format("stream_version: {} in the file, {} in this release",
                                      archive.manifest().stream_version, stream_version));
  }
  if (differences.empty()) return;
  throw InputError(fmt::format("{} holds another job, and only runs or cells can be added to it:\n  {}",
                               archive.path().string(), fmt::join(differences, "\n  ")));
}

Output::Output(std::filesystem::path path, Manifest job, bool overwrite)
    : path_(std::move(path)),
      parts_(path_),
      lock_(parts_),
      permissions_(path_),
      archive_(open_archive(std::move(job), overwrite)),
      segments_(parts_),
      checkpoints_(archive_) {}

Archive Output::open_archive(Manifest job, bool overwrite) {
  if (!lock_.file_system_locks()) {
    warnings_.push_back(
        fmt::format("the file system of {} has no locks; a heartbeat in {} keeps other jobs away instead",
                    path_.string(), parts_.lock().string()));
  }
  parts_.remove_temporary_files();
  job.overwrites = overwrite;
  if (overwrite) {
    require_not_write_protected(path_);
    std::filesystem::remove(path_);
    parts_.remove_saved_work();
  }
  std::optional<Archive> earlier;
  if (Archive::exists(path_)) {
    require_same_job(earlier.emplace(path_, &job), job.plan);
    warnings_.insert(warnings_.end(), earlier->damage_warnings().begin(), earlier->damage_warnings().end());
    job.start_time = earlier->manifest().start_time;
    if (!earlier->is_complete() || !adds_no_work(earlier->manifest().plan, job.plan))
      require_not_write_protected(path_);
    if (earlier->file_is_damaged()) warnings_.push_back(move_damaged_file_away());
    if (earlier->is_complete() && may_change_schedules(earlier->manifest().plan.goals, job.plan.goals)) {
      warnings_.push_back(
          fmt::format("a cell that now gets a longer schedule will have its runs replaced; to keep those, "
                      "copy {} before this job ends",
                      path_.string()));
    }
  }
  if (std::error_code none; std::filesystem::hard_link_count(path_, none) > 1 && !none) {
    warnings_.push_back(
        fmt::format("{} has other hard links, which will keep the file as it is now; link them again when "
                    "the job has ended",
                    path_.string()));
  }
  require_lock();
  const TemporaryFile temporary(parts_.manifest());
  write_synced_file(temporary.path(), encode_manifest(job));
  commit_file(temporary.path(), parts_.manifest());
  if (!std::filesystem::exists(path_)) write_file([&](const auto& stub) { write_stub(stub, job); });
  if (!earlier) earlier.emplace(path_);
  earlier->extend_to(std::move(job));
  return std::move(*earlier);
}

void Output::write_parts(const std::function<void()>& write) {
  require_lock();
  try {
    write();
  } catch (const std::exception&) {
    write_has_failed_ = true;
    throw;
  }
}

RunRange Output::save(std::string_view record) {
  BlockLocation block;
  write_parts([&] { block = segments_.append(record); });
  archive_.add(block);
  checkpoints_.mark_finished(block.cell, block.runs);
  return block.runs;
}

void Output::save_checkpoint(std::string_view record) {
  write_parts([&] { checkpoints_.add(record); });
}

void Output::discard_checkpoint(const CheckpointId& id) {
  write_parts([&] { checkpoints_.discard(id); });
}

void Output::start_sync() {
  write_parts([&] {
    segments_.seal();  // first, because it waits for the results that make checkpoints obsolete
    if (!write_has_failed_) checkpoints_.sync_and_prune();
  });
}

void Output::flush() {
  write_parts([&] {
    segments_.flush();
    if (!write_has_failed_) checkpoints_.remove_finished();
    checkpoints_.sync();
  });
}

std::string Output::move_damaged_file_away() {
  lock_.confirm_held();
  if (!std::filesystem::is_empty(path_)) {
    return fmt::format("the damaged {} is kept as {}; delete that once you need nothing from it",
                       path_.string(), rename_as_damaged(path_).string());
  }
  std::filesystem::remove(path_);
  return fmt::format("the empty {} is replaced", path_.string());
}

void Output::write_file(const std::function<void(const std::filesystem::path&)>& write) {
  const TemporaryFile temporary(parts_.path() / "results");
  try {
    write(temporary.path());
  } catch (const h5::Error& error) {
    throw std::runtime_error(fmt::format("cannot write {}: {}", path_.string(), error.what()));
  }
  lock_.confirm_held();
  require_not_write_protected(path_);
  if (!std::filesystem::exists(path_)) permissions_.apply_to(temporary.path());
  commit_file(temporary.path(), path_);
}

void Output::write_merged_file(const std::function<void()>& check_stop) {
  require_not_write_protected(path_);
  archive_.evict_after_reading();
  const ResultsReader* earlier = archive_.current_file();
  if (archive_.file_is_damaged()) warn(ensemble_program(), move_damaged_file_away());
  try {
    write_file([&](const auto& temporary) { write_results(temporary, archive_, earlier, check_stop); });
  } catch (const DamagedFile& error) {
    throw InputError(fmt::format("{}; move it away, and its runs will be played again", error.what()));
  } catch (const UserAdditionsError& error) {
    if (earlier->is_complete()) throw;
    warn(ensemble_program(), fmt::format("{}; {}", error.what(), move_damaged_file_away()));
    write_merged_file(check_stop);
  }
}

bool Output::merge(const std::function<bool()>& should_stop) {
  struct Stopped : std::exception {};
  const auto check_stop = [&] {
    require_lock();
    if (should_stop()) throw Stopped();
  };
  start_sync();
  try {
    if (!archive_.is_complete()) write_merged_file(check_stop);
  } catch (const Stopped&) {
    flush();
    return false;
  } catch (const std::exception&) {
    flush();  // if a segment could not be synced, that is the cause to report
    throw;
  }
  flush();
  lock_.confirm_held();
  parts_.remove_saved_work();
  return true;
}

}  // namespace mg
