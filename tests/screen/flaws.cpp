#include "tests/screen/flaws.hpp"

#include <QQmlContext>
#include <QQmlEngine>
#include <QRegularExpression>
#include <algorithm>

namespace pftlab::testing {
namespace {

void gather(QQuickItem* item, QList<QQuickItem*>& shown) {
  if (!item->isVisible()) return;
  shown << item;
  QList<QQuickItem*> children = item->childItems();
  std::ranges::stable_sort(children, {}, &QQuickItem::z);
  for (QQuickItem* child : children) gather(child, shown);
}

}  // namespace

QList<QQuickItem*> shown_in(const QQuickWindow& window) {
  QList<QQuickItem*> shown;
  gather(window.contentItem(), shown);
  return shown;
}

QStringList flaws_of_layout(const QQuickWindow& window) {
  QStringList flaws;
  for (const QQuickItem* layout : shown_in(window)) {
    if (!layout->inherits("QQuickLayout")) continue;
    QList<QRectF> taken;
    for (const QQuickItem* item : layout->childItems()) {
      const QRectF place = QRectF(item->position(), item->size()).adjusted(2, 2, -2, -2);
      if (!item->isVisible() || !place.isValid()) continue;
      const bool overlaps =
          std::ranges::any_of(taken, [&](const QRectF& other) { return other.intersects(place); });
      if (overlaps || !layout->boundingRect().contains(place))
        flaws.append(
            QString("a %1 is out of place in %2")
                .arg(item->metaObject()->className(), qmlContext(layout)->baseUrl().fileName()));
      taken << place;
    }
  }
  return flaws;
}

QStringList flaws_of_text(const QQuickWindow& window) {
  QStringList flaws;
  static const QRegularExpression id(R"((?<![\w./-])[A-Za-z][A-Za-z0-9]*_\w+(?![\w./=]))");
  for (const QQuickItem* item : shown_in(window)) {
    if (!item->inherits("QQuickText") || item->property("text").toString().isEmpty()) continue;
    const QString text = item->property("text").toString();
    const QString place = qmlContext(item)->baseUrl().fileName();
    if (item->width() <= 0 || item->height() < item->property("contentHeight").toDouble() - 3 ||
        item->property("truncated").toBool() ||
        item->property("contentWidth").toDouble() > item->width() + 2)
      flaws.append(
          QString("'%1' is cut short in %2 at %3").arg(text.left(60), place).arg(window.width()));
    // The manual, the audit trail and the faults of a file or a message name keys as the files have
    // them.
    if (item->property("textFormat").toInt() != Qt::PlainText || place == "AuditPage.qml" ||
        place.startsWith("Import") || place == "OutboxPage.qml")
      continue;
    if (const auto found = id.match(text); found.hasMatch())
      flaws.append(QString("the id %1 is shown in %2").arg(found.captured(), place));
  }
  return flaws;
}

}  // namespace pftlab::testing
