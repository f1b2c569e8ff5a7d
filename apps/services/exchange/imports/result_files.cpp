#include "apps/services/exchange/imports/result_files.hpp"

#include <fstream>
#include "apps/services/exchange/imports/observations.hpp"
#include "apps/services/exchange/imports/result_messages.hpp"
#include "apps/services/exchange/imports/visit_tables.hpp"
#include "apps/services/study/analysis/study.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/formats/ndd_export.hpp"
#include "daq/recording/text/encoding.hpp"
#include "models/study/stage_facts.hpp"

namespace pftlab {
namespace {

enum class ResultFormat { table, ndd, winspiro, hl7, gdt, fhir };

ResultFormat format_of(std::string_view start) {
  if (start.starts_with("PK")) return ResultFormat::table;
  const std::string text = decoded(start, stated_encoding(start));
  const std::string_view line = std::string_view(text).substr(
      std::min(text.size(), text.find_first_not_of(" \t\r\n\x0B\xEF\xBB\xBF")));
  if (line.starts_with('<')) return ResultFormat::ndd;
  if (line.starts_with('{')) return ResultFormat::fhir;
  if (line.starts_with("MSH") || line.starts_with("FHS") || line.starts_with("BHS"))
    return ResultFormat::hl7;
  if (line.starts_with("SESSIONDATE\t")) return ResultFormat::winspiro;
  return line.size() > 11 && line.substr(3, 5) == "80006" ? ResultFormat::gdt : ResultFormat::table;
}

/// The device's own results are what was reported then. Only without them are its curves analysed.
void read_ndd_results(const std::filesystem::path& file, const ReadingOfFiles& reading,
                      const Findings& findings) {
  std::optional<FoundVisit> visit;
  for (const NddTest& test : read_ndd_tests(TextLines::open(file, reading.choice.encoding))) {
    FoundVisit own{test.facts};
    const std::string stage = stage_of(test.facts).id();
    for (const auto& [name, value, unit] : test.results) {
      // It gives many values twice, under their names in other traditions.
      const IndexInfo* index = find_index(name);
      if (index != nullptr && (same_name(index->id, name) || !name.starts_with('M')))
        add_observation(own, {std::string(index->id), "", fmt::format("{}", value), unit},
                        findings);
      else
        findings.note(phrase("Passed over: {}.", excerpt(name)));
    }
    if (test.results.empty() && !test.trials.empty()) {
      const Study study = analyse_study(test.trials, {});
      for (const auto& [index, value] : study.stages.at(0).measured.values)
        own.values.push_back({"", "", index, value});
    }
    for (PastValue& one : own.values) one.stage = stage;
    const auto is_taken = [&](const PastValue& one) {
      return std::ranges::any_of(visit->values, [&](const PastValue& other) {
        return other.stage == one.stage && other.index == one.index;
      });
    };
    const auto day = [](const Facts& facts) {
      return facts.written(fact::kPatientId) + facts.written(fact::kTestDate).substr(0, 10);
    };
    if (visit && day(visit->facts) == day(own.facts) && own.problem.empty() &&
        std::ranges::none_of(own.values, is_taken)) {
      visit->values.insert(visit->values.end(), own.values.begin(), own.values.end());
      continue;
    }
    if (visit) findings.take(std::move(*visit));
    own.facts.set(fact::kTypedFrom, "ndd");
    visit = std::move(own);
  }
  if (visit) findings.take(std::move(*visit));
}

/// A name, a unit and the measured value on each line. What was not measured is 0.
void read_winspiro(const std::filesystem::path& file, const Findings& findings) {
  FoundVisit visit{{{fact::kTypedFrom("winspiroPRO")}, file, 1}};
  Cells cells;
  for (TextLines lines = TextLines::open(file); lines.next() && cells.split(lines.line(), '\t');) {
    if (cells[0] == "SESSIONDATE")
      visit.facts.set(fact::kTestDate, to_string(parse_date(cells[1], DateOrder::day_first)));
    if (parse_number(cells[2]).value_or(0) != 0)
      add_observation(visit,
                      {"", std::string(cells[0]), std::string(cells[2]), std::string(cells[1])},
                      findings);
  }
  findings.take(std::move(visit));
}

std::string whole_text(const std::filesystem::path& file) {
  return read_whole_file(
      file, std::min<std::size_t>(std::filesystem::file_size(file), limits::kRecordingBytes));
}

}  // namespace

bool holds_results(std::string_view bytes) {
  const ResultFormat format = format_of(bytes.substr(0, 512));
  if (format == ResultFormat::hl7)
    return bytes.find("ORU") < bytes.find_first_of("\r\n", bytes.find("MSH"));
  if (format == ResultFormat::gdt) return bytes.find("80006310") < 20;
  return format != ResultFormat::table;
}

void read_results(const std::filesystem::path& file, const ReadingOfFiles& reading,
                  const Findings& findings) {
  if (std::error_code absent; !std::filesystem::is_regular_file(file, absent))
    throw InputError(file, 0, "there is no such file");
  std::string start(512, '\0');
  std::ifstream stream(file, std::ios::binary);
  start.resize(stream.read(start.data(), std::ssize(start)).gcount());
  switch (format_of(start)) {
    case ResultFormat::table: return read_result_table(file, reading, findings);
    case ResultFormat::ndd: return read_ndd_results(file, reading, findings);
    case ResultFormat::winspiro: return read_winspiro(file, findings);
    case ResultFormat::fhir:
      return read_fhir(TextLines::open(file).rest(), file, reading, findings);
    case ResultFormat::gdt:
      for (const GdtRecord& record : parse_gdt(whole_text(file), file)) {
        if (record.type == "6310")
          read_gdt_result(record, file, reading, findings);
        else
          findings.note(phrase("Passed over: {}.", "GDT " + record.type));
      }
      return;
    case ResultFormat::hl7:
      for (const Hl7Message& message : parse_hl7(whole_text(file), file)) {
        if (message.front().text(9) == "ORU")
          read_oru(message, file, reading, findings);
        else
          findings.note(phrase("Passed over: {}.", excerpt(message.front().text(9))));
      }
  }
}

}  // namespace pftlab
