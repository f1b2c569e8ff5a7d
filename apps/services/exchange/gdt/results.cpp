#include <fmt/core.h>

#include <QString>

#include "apps/services/exchange/formats.hpp"
#include "apps/services/exchange/gdt/record.hpp"
#include "models/words/parse.hpp"
#include "models/words/text.hpp"
#include "models/words/version.hpp"

namespace pftlab {
namespace {

constexpr std::size_t kLongestId = 10;
constexpr std::size_t kLongestLine = 60;
constexpr std::size_t kLongestRecord = 99999;

/// What ISO 8859-1 lacks is spelt out, loses its accent, or becomes a question mark.
std::string latin1(const std::string& utf8) {
  QString text = QString::fromStdString(utf8).normalized(QString::NormalizationForm_C);
  for (const auto& [sign, spelling] : {std::pair(u'−', "-"),
                                       {u'–', "-"},
                                       {u'≥', ">="},
                                       {u'≤', "<="},
                                       {u'’', "'"},
                                       {u'ł', "l"},
                                       {u'Ł', "L"}})
    text.replace(sign, spelling);
  std::string bytes;
  for (QChar letter : text) {
    if (letter.unicode() > 0xFF && !letter.decomposition().isEmpty())
      letter = letter.decomposition().front();
    bytes += letter.category() == QChar::Other_Control ? ' '
             : letter.unicode() > 0xFF                 ? '?'
                                                       : letter.toLatin1();
  }
  return bytes;
}

std::string gdt_date(const std::string& iso) {
  return iso.substr(8, 2) + iso.substr(5, 2) + iso.substr(0, 4);
}

/// A long one ends in a digest of the whole, so that no two are alike.
std::string result_id(const Observation& one) {
  constexpr std::size_t longest = 20;
  const std::string id = joined(split(one.label, " "), ".");
  const QString letters = QString::fromStdString(id);
  return latin1(id).size() <= longest
             ? id
             : letters.left(longest - 5).toStdString() + "~" + uuid_from(id).substr(0, 4);
}

/// The code that was ordered, or else that of the most telling test that was done.
std::string test_code(const SignedResult& result) {
  if (result.from_order.contains("gdt_code")) return result.from_order.at("gdt_code");
  const auto has = [&](std::string_view what) {
    return std::ranges::any_of(result.observations, [&](const Observation& one) {
      return one.code.id == what || one.index == what;
    });
  };
  if (has("19846-5")) return "LUFU04";  // FRC by the body box.
  if (has("19844-0")) return "LUFU06";  // FRC by rebreathing.
  if (result.beyond_spirometry) return "LUFU00";
  if (result.has_bronchodilator) return "PROV04";
  return has("FEV1") || has("FVC") ? "LUFU02"
         : has("VC")               ? "LUFU01"
         : has("MVV")              ? "LUFU03"
                                   : "LUFU00";
}

class Writer {
 public:
  void add(const char* id, const std::string& text, std::size_t longest = kLongestLine) {
    if (!text.empty()) record.fields.push_back({id, latin1(text).substr(0, longest)});
  }

  void add_wrapped(const char* id, const std::string& text) {
    for (const std::string& paragraph : split(text, "\n")) {
      for (std::string rest = latin1(paragraph); !rest.empty();) {
        const std::size_t blank =
            rest.size() > kLongestLine ? rest.rfind(' ', kLongestLine) : std::string::npos;
        record.fields.push_back({id, rest.substr(0, std::min(blank, kLongestLine))});
        rest.erase(0, blank == std::string::npos ? kLongestLine : blank + 1);
      }
    }
  }

  void add_patient(const SignedResult& result) {
    const Patient& patient = result.patient;
    if (latin1(patient.record_id).size() > kLongestId ||
        QString::fromLatin1(latin1(patient.record_id)).toStdString() != patient.record_id)
      throw InputError(phrase("GDT cannot hold the record number {}: it allows 10 Latin characters",
                              excerpt(patient.record_id)));
    if (patient.birth_date.empty()) throw InputError("GDT needs the patient's date of birth");
    add("3000", patient.record_id);
    add("3101", result.family_name.empty() ? "-" : result.family_name, 28);
    add("3102", result.given_names.empty() ? "-" : result.given_names, 28);
    add("3103", gdt_date(patient.birth_date));
    add("3110", patient.sex.empty() ? "" : patient.sex == "male" ? "1" : "2");
    if (result.height_cm) add("3622", fmt::format("{:.1f}", *result.height_cm));
    if (result.weight_kg) add("3623", fmt::format("{:.1f}", *result.weight_kg));
  }

  void add_observation(const Observation& one) {
    add("8410", result_id(one));
    add("8411", one.label);
    add("8420", one.value);
    add("8421", one.unit);
    add("8461", one.lln);
    add("8462", one.uln);
    if (!one.z.empty()) add("8470", fmt::format("predicted {}, z {}", one.predicted, one.z));
    if (!one.grade.empty()) add("8470", "grade " + one.grade);
  }

  GdtRecord record{"6310"};
};

}  // namespace

std::string to_gdt(const SignedResult& result, const Envelope& envelope,
                   const std::filesystem::path& pdf_path) {
  Writer gdt;
  gdt.add("8315", envelope.settings.receiver, 8);
  gdt.add("8316", envelope.settings.sender, 8);
  gdt.add("9206", "3");
  gdt.add("9218", "02.10");
  gdt.add("0103", "pftlab");
  gdt.add("0132", std::string(program_version()));
  gdt.add_patient(result);
  gdt.add("8402", test_code(result), 6);
  gdt.add("6200", gdt_date(result.test_date));
  if (result.began) gdt.add("6201", hl7_time(*result.began).substr(8, 6));
  gdt.add_wrapped("6220", result.conclusion());
  gdt.add_wrapped("6227", fmt::format("{} by {}, {}", result.is_withdrawal ? "Withdrawn" : "Signed",
                                      result.report.physician, result.report.stamp.local()));
  // GDT has no status, so a withdrawal is its words alone.
  if (result.is_withdrawal) return gdt.record.bytes();
  gdt.add("6302", "1");
  gdt.add("6303", "PDF");
  gdt.add("6304", result.code().text);
  gdt.add("6305", pdf_path.string().size() > kLongestLine ? pdf_path.filename() : pdf_path);
  for (const Observation& one : result.observations) gdt.add_observation(one);
  std::string bytes = gdt.record.bytes();
  if (bytes.size() > kLongestRecord) throw InputError("the interpretation is too long for GDT");
  return bytes;
}

}  // namespace pftlab
