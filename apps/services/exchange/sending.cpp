#include "apps/services/exchange/sending.hpp"

#include <fmt/core.h>

#include "apps/services/exchange/hl7/mllp.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/output_file.hpp"
#include "models/words/parse.hpp"

namespace pftlab {
namespace {

namespace fs = std::filesystem;

constexpr const char* kPrefix = "pftlab-";

std::string stem_of(const SignedResult& result, bool is_unique = true) {
  return fmt::format("{}{}{}{}-v{}", kPrefix, result.simulated ? "simulated-" : "", result.number,
                     is_unique ? "-" + result.unique_id : "", result.report.version);
}

/// GDT names a file after its receiver and its sender, with four letters of each.
std::string gdt_stem(const ExchangeSettings& settings) {
  std::string stem = settings.receiver.substr(0, 4) + settings.sender.substr(0, 4);
  std::ranges::replace_if(
      stem, [](unsigned char c) { return std::isalnum(c) == 0; }, '_');
  return stem;
}

/// A reader that watches the folder sees the whole file or none, and none is replaced unread.
void drop_into(const fs::path& folder, const SignedResult& result, const Envelope& envelope,
               const std::string& format) {
  if (!fs::is_directory(folder)) throw Failure(phrase("the folder {} is missing", folder.string()));
  const fs::path hidden = folder / ("." + envelope.id);
  write_result(result, envelope, format, hidden);
  if (format != "gdt") {
    const std::string ending = format == "fhir" ? ".json" : "." + format;
    if (!result.goes_by_number ||
        !rename_unless_taken(hidden, folder / (stem_of(result, false) + ending)))
      fs::rename(hidden, folder / (stem_of(result) + ending));
    return;
  }
  for (int k = 1; k <= 999; ++k) {
    const fs::path file = folder / fmt::format("{}.{:03}", gdt_stem(envelope.settings), k);
    if (rename_unless_taken(hidden, file)) return;
  }
  fs::remove(hidden);
  throw Failure(phrase("999 files in {} have not been read", folder.string()));
}

Receipt deliver(Database& database, const Letter& letter, const ExchangeSettings& settings) {
  const Envelope envelope{letter.id, letter.queued, settings};
  const std::string& address = settings.destinations.at(letter.destination);
  try {
    const SignedResult result =
        result_to_send(database, read_study(database, letter.study), letter.version);
    if (letter.destination == "mllp")
      return send_by_mllp(parse_endpoint(address).value(), to_oru(result, envelope),
                          envelope.short_id(), settings.acknowledgement_s, settings.tls);
    // What the format cannot hold will not fit later; a folder may be back by then.
    if (letter.destination == "gdt") to_gdt(result, envelope, "");
    try {
      drop_into(address, result, envelope, letter.destination);
      return {};
    } catch (const std::runtime_error& problem) {
      return {words_of(problem), true};
    }
  } catch (const Unreachable&) {
    throw;
  } catch (const std::exception& problem) {
    return {words_of(problem), false};
  }
}

}  // namespace

std::vector<std::string> destination_names(const ExchangeSettings& settings) {
  std::vector<std::string> names;
  names.reserve(settings.destinations.size());
  for (const auto& destination : settings.destinations) names.push_back(destination.first);
  return names;
}

void write_result(const SignedResult& result, const Envelope& envelope, const std::string& format,
                  const fs::path& file) {
  if (format == "hl7") return write_output(file, to_oru(result, envelope));
  if (format == "fhir") return write_output(file, to_fhir(result, envelope));
  if (format == "csv") return write_output(file, to_csv(result));
  if (format != "gdt")
    throw InputError(phrase("{} is not a format; use hl7, fhir, gdt or csv", excerpt(format)));
  const fs::path pdf = fs::absolute(file).parent_path() / (stem_of(result) + ".pdf");
  const std::string record = to_gdt(result, envelope, pdf);
  if (!result.is_withdrawal) write_whole_file(pdf, result.report.pdf);
  write_output(file, record);
}

std::vector<Letter> send_due(Session& session, Database& database, const ExchangeSettings& settings,
                             const std::stop_token& stop) {
  std::vector<Letter> tried;
  if (!session.may(Action::send_results)) return tried;
  std::vector<std::string> reachable = destination_names(settings);
  while (const auto claimed = claim_letter(session, database, reachable)) {
    const Letter& letter = *claimed;
    const Receipt receipt = deliver(database, letter, settings);
    tried.push_back(settle_letter(session, letter, receipt.problem, receipt.may_pass));
    if (receipt.may_pass) std::erase(reachable, letter.destination);
    if (stop.stop_requested()) break;
  }
  return tried;
}

bool is_outgoing(const fs::path& file, const ExchangeSettings& settings) {
  return file.filename().string().starts_with(kPrefix) || file.stem() == gdt_stem(settings);
}

}  // namespace pftlab
