#include "apps/services/exchange/orders/intake.hpp"

#include <fmt/core.h>

#include <unistd.h>
#include <set>

#include "apps/services/exchange/imports/device_results.hpp"
#include "apps/services/exchange/imports/result_files.hpp"
#include "apps/services/exchange/orders/message_order.hpp"
#include "apps/services/exchange/sending.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/text/limits.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

// A younger file may still be being written.
constexpr std::chrono::seconds kSettled{2};
constexpr const char* kReasonExtension = ".reason";

bool has_arrived(const fs::path& file, const ExchangeSettings& settings) {
  const std::string ending = folded(file.extension().string());
  const bool numbered = ending.size() == 3 && parse_number(ending);
  std::error_code gone;
  return (ending == "hl7" || ending == "gdt" || ending == "txt" || ending == "xml" ||
          ending == "json" || numbered) &&
         !file.filename().string().starts_with('.') && !is_outgoing(file, settings) &&
         fs::is_regular_file(file, gone) &&
         std::chrono::abs(fs::file_time_type::clock::now() - fs::last_write_time(file, gone)) >
             kSettled;
}

fs::path move_into(const char* folder, const fs::path& file, Moment now) {
  fs::path target = file.parent_path() / folder /
                    fmt::format("{}-{}", now.time_since_epoch().count(), file.filename().string());
  fs::create_directories(target.parent_path());
  std::error_code problem;
  fs::rename(file, target, problem);
  // Another station may have been quicker.
  if (problem && fs::exists(file)) throw fs::filesystem_error("cannot move", file, problem);
  return target;
}

/// Results may be longer than orders, for their PDF or their curves.
std::string bytes_of_arrival(const fs::path& file) {
  std::error_code absent;
  std::string bytes = read_whole_file(
      file, std::clamp<std::size_t>(fs::file_size(file, absent), limits::kSettingsBytes,
                                    limits::kDocumentBytes));
  if (bytes.size() > limits::kSettingsBytes && !holds_results(bytes))
    throw too_large(file, limits::kSettingsBytes);
  return bytes;
}

void take_file(Session& session, std::string_view bytes, const fs::path& file,
               ExchangeSettings settings, Intake& intake) {
  settings.is_for_testing |= session.simulated();
  if (holds_results(bytes)) {
    intake.news.push_back(
        take_device_results(session, file.filename(), settings,
                            [&](const ReadingOfFiles& reading, const Findings& findings) {
                              read_results(file, reading, findings);
                            }));
    return;
  }
  const std::vector<IncomingOrder> orders = parse_orders(bytes, file, settings);
  noting_early_cancellations(session, orders,
                             [&] { store_orders(session, orders, file, settings, intake); });
}

void take_or_refuse(Session& session, const fs::path& file, const ExchangeSettings& settings,
                    Intake& intake) {
  try {
    const std::string bytes = bytes_of_arrival(file);
    if (is_for_another(bytes, file, settings.sender)) return;
    take_file(session, bytes, file, settings, intake);
    move_into("taken", file, session.now().time);
  } catch (const Refused&) {
    throw;
  } catch (const InputError& problem) {
    if (!fs::exists(file)) return;
    intake.problems.emplace_back(words_of(problem));
    write_whole_file(move_into("refused", file, session.now().time) += kReasonExtension,
                     worded(problem.words()));
  }
}

}  // namespace

std::vector<Phrase> take_orders(Session& session, const fs::path& file,
                                const ExchangeSettings& settings) {
  Intake intake;
  take_file(session, bytes_of_arrival(file), file, settings, intake);
  return intake.news;
}

Intake take_arrived_orders(Session& session, const ExchangeSettings& settings) {
  Intake intake;
  if (settings.orders.empty() || session.simulated() || !session.may(Action::take_messages))
    return intake;
  std::error_code unreadable;
  const fs::directory_iterator folder(settings.orders, unreadable);
  if (unreadable)
    return {{},
            {phrase("the folder for orders, {}, cannot be read: {}", settings.orders,
                    unreadable.message())}};
  // In the order of their arrival, since a cancellation follows its order.
  std::set<std::pair<fs::file_time_type, fs::path>> files;
  for (const fs::directory_entry& entry : folder) {
    std::error_code gone;
    if (has_arrived(entry, settings)) files.emplace(entry.last_write_time(gone), entry);
  }
  for (const auto& [time, file] : files) {
    try {
      take_or_refuse(session, file, settings, intake);
    } catch (const Refused&) {
      throw;
    } catch (const std::runtime_error& problem) {
      intake.problems.emplace_back(words_of(problem));
    }
  }
  return intake;
}

std::vector<Phrase> refused_orders(const ExchangeSettings& settings) {
  std::vector<Phrase> reasons;
  if (settings.orders.empty()) return reasons;
  std::error_code absent;
  for (const fs::path& file : std::set<fs::path>(
           fs::directory_iterator(fs::path(settings.orders) / "refused", absent), {})) {
    if (file.extension() == kReasonExtension && fs::exists(fs::path(file).replace_extension()))
      reasons.push_back(Phrase::verbatim(read_whole_file(file, limits::kSettingsBytes)));
  }
  return reasons;
}

Phrase problem_with_orders_folder(const ExchangeSettings& settings) {
  if (access(settings.orders.c_str(), R_OK | W_OK | X_OK) == 0) return {};
  return phrase("the folder for orders, {}, cannot be used: {}", settings.orders,
                system_problem(errno));
}

}  // namespace pftlab
