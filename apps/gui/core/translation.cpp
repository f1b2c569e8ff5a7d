#include "apps/gui/core/translation.hpp"

#include <QRegularExpression>

#include "apps/services/report/plot/plot_style.hpp"

namespace pftlab {

QString capitalised(QString text) {
  // Not a file's name, nor an index such as sRaw.
  static const QRegularExpression word(R"(^\p{Ll}+( |$))");
  if (text.contains(word)) text[0] = text[0].toUpper();
  return text;
}

QString sentence(const Phrase& words) {
  const QString text = capitalised(shown(words));
  return text.isEmpty() || text.endsWith('.') ? text : text + '.';
}

QString label_of(std::string_view id) {
  QStringList words = shown(id).replace('_', ' ').replace('-', ' ').split(' ');
  for (QString& word : words) {
    if (word == "o2" || word == "co2" || word == "co" || word == "n2") word = word.toUpper();
  }
  return capitalised(words.join(' '));
}

}  // namespace pftlab
