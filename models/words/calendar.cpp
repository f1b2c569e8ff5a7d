#include "models/words/calendar.hpp"

#include <fmt/chrono.h>
#include <unicode/smpdtfmt.h>
#include <cmath>

namespace pftlab {

std::string to_string(Date date) {
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

std::string to_string(Moment moment) {
  return fmt::format("{:%Y-%m-%dT%H:%M:%SZ}",
                     fmt::gmtime(std::chrono::system_clock::to_time_t(moment)));
}

std::string moment_text(Moment moment) {
  const auto ms = moment.time_since_epoch().count() % 1000;
  return to_string(moment).insert(19, ms == 0 ? "" : fmt::format(".{:03}", ms));
}

std::optional<Moment> parse_moment(std::string_view text) {
  if (text.empty()) return std::nullopt;
  UErrorCode status = U_ZERO_ERROR;
  thread_local icu::SimpleDateFormat format(u"", icu::Locale::getRoot(), status);
  const auto letters = icu::UnicodeString::fromUTF8(text);
  for (const char16_t* seconds : {u":ssXXX", u":ss.SSSXXX", u"XXX", u":ss", u""}) {
    format.applyPattern(u"yyyy-MM-dd'T'HH:mm" + icu::UnicodeString(seconds));
    icu::ParsePosition read;
    const UDate time = format.parse(letters, read);
    if (read.getIndex() == letters.length()) return Moment(Moment::duration(std::llround(time)));
  }
  return std::nullopt;
}

double age_between(Date birth, Date test) {
  using std::chrono::sys_days;
  // 29 February falls on 1 March in other years.
  const auto birthday = [&](int age) { return sys_days(birth + std::chrono::years(age)); };
  int age = static_cast<int>(test.year()) - static_cast<int>(birth.year());
  if (birthday(age) > sys_days(test)) --age;
  const double days = (sys_days(test) - birthday(age)).count();
  return age + days / (birthday(age + 1) - birthday(age)).count();
}

}  // namespace pftlab
