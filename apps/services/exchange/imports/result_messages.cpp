#include "apps/services/exchange/imports/result_messages.hpp"

#include "apps/services/exchange/imports/observations.hpp"
#include "apps/services/exchange/orders/incoming_order.hpp"
#include "daq/recording/files.hpp"
#include "daq/recording/text/limits.hpp"

namespace pftlab {
namespace {

Facts facts_naming(const IncomingOrder& patient, const std::string& source, std::size_t line) {
  Facts facts{{}, source, line};
  facts.set(std::vector<Key>{fact::kPatientId(patient.record_id), fact::kName(patient.name),
                             fact::kBirthDate(patient.birth_date), fact::kSex(patient.sex)});
  return facts;
}

void add_obx(FoundVisit& visit, const Segment& obx, const Findings& findings) {
  const std::string type = obx.text(2);
  const std::string status = obx.text(11);
  if (status == "D" || status == "W" || status == "X") return;
  if (type == "ED") {
    const std::string bytes =
        QByteArray::fromBase64(QByteArray::fromStdString(obx.text(5, 5))).toStdString();
    if (bytes.starts_with("%PDF")) visit.pdf = bytes;
  } else if (type == "NM" || parse_number(obx.text(5))) {
    const std::string day = obx.text(14).substr(0, 8);
    if (!visit.facts.text(fact::kTestDate)) visit.facts.set(fact::kTestDate, day);
    if (day.size() == 8 && day != visit.facts.written(fact::kTestDate))
      return findings.note(
          phrase("Passed over, as of another day than its report: {}.", excerpt(obx.text(3, 2))));
    add_observation(visit, {obx.text(3), obx.text(3, 2), obx.text(5), obx.text(6)}, findings);
  }
}

}  // namespace

void read_oru(const Hl7Message& message, const std::string& source, const ReadingOfFiles& reading,
              const Findings& findings) {
  const Segment& header = message.front();
  const std::string use = folded(header.text(11));
  std::optional<FoundVisit> visit;
  FoundVisit blank{{{}, source, header.line_number()}};
  const auto finish = [&] {
    if (visit) findings.take(*std::exchange(visit, std::nullopt));
  };
  for (const Segment& segment : message) {
    if (segment.name() == "PID") {
      finish();
      try {
        blank = {facts_naming(patient_in(segment, source, reading.facility), source,
                              segment.line_number())};
      } catch (const InputError& problem) {
        blank = {.facts = {{}, source, segment.line_number()}, .problem = problem.cause()};
      }
    } else if (segment.name() == "OBR") {
      finish();
      FoundVisit& next = visit.emplace(blank);
      next.facts.header_line = segment.line_number();
      next.facts.set(
          std::vector<Key>{fact::kTestDate(segment.text(7).substr(0, 8)),
                           fact::kTypedFrom(those_given({header.text(3), header.text(4)}, ", "))});
      const std::string status = segment.text(25);
      next.is_withdrawal = status == "X";
      next.order_id = segment.text(2);
      if (!segment.text(3).empty()) next.origin = header.text(3) + " " + segment.text(3);
      next.issued = segment.text(22).substr(0, 14) + (next.is_withdrawal ? "3"
                                                      : status == "C"    ? "2"
                                                      : status == "P"    ? "0"
                                                                         : "1");
      if ((use == "t" || use == "d") && !reading.takes_tests) next.problem = kMarkedAsTest;
    } else if (segment.name() == "OBX" && visit) {
      visit->is_withdrawal |=
          segment.text(11) == "W" && segment.text(1) == "1" && visit->issued.ends_with('2');
      add_obx(*visit, segment, findings);
    }
  }
  if (!visit)
    throw InputError(source, header.line_number(), "the message holds no report: OBR is missing");
  finish();
}

void read_gdt_result(const GdtRecord& record, const std::string& source,
                     const ReadingOfFiles& reading, const Findings& findings) {
  FoundVisit visit{facts_naming(patient_in(record), source, record.line_number)};
  visit.facts.set(std::vector<Key>{
      fact::kTestDate(gdt_day(record.text(record.text("6200").empty() ? "8432" : "6200"))),
      fact::kHeight(record.text("3622")), fact::kWeight(record.text("3623")),
      fact::kTypedFrom(those_given({record.text("0103"), record.text("8316")}, ", "))});
  const std::string finding = record.text("6220");
  if (finding.starts_with("SIMULATED") && !reading.takes_tests) visit.problem = kMarkedAsTest;
  std::vector<NamedNumber> numbers;
  for (const GdtField& field : record.fields) {
    if (field.id == "8410") numbers.push_back({field.content});
    if (numbers.empty()) continue;
    if (field.id == "8411") numbers.back().text = field.content;
    if (field.id == "8420") numbers.back().value = field.content;
    if (field.id == "8421") numbers.back().unit = field.content;
  }
  for (NamedNumber& number : numbers) {
    // A long id is cut, and the name beside it is not.
    if (number.code.find('~') != std::string::npos)
      number.code = joined(split(number.text, " "), ".");
    add_observation(visit, number, findings);
  }
  // Only a file beside the record is read, wherever its path points.
  const std::string named = record.text("6305");
  const std::filesystem::path pdf =
      std::filesystem::path(source).parent_path() / named.substr(named.find_last_of("/\\") + 1);
  if (std::error_code absent; !named.empty() && std::filesystem::is_regular_file(pdf, absent)) {
    const std::size_t size =
        std::min<std::size_t>(std::filesystem::file_size(pdf), limits::kDocumentBytes);
    if (std::string bytes = read_whole_file(pdf, size); bytes.starts_with("%PDF"))
      visit.pdf = std::move(bytes);
  }
  if (!named.empty() && visit.pdf.empty())
    findings.note("A PDF that a record names does not lie beside it, and is not kept.");
  findings.take(std::move(visit));
}

}  // namespace pftlab
