#pragma once

#include <QtQml/qqmlregistration.h>

#include <QAbstractListModel>

namespace pftlab {

/// A list for a view, whose delegate names the roles as typed, required properties.
class Rows : public QAbstractListModel {
  Q_OBJECT
  QML_ELEMENT
  QML_UNCREATABLE("A view model makes it")
  Q_PROPERTY(int count READ count NOTIFY countChanged)

 public:
  /// The cells of a row, in the order of the roles.
  using Row = QVariantList;
  explicit Rows(QByteArrayList roles) : roles_(std::move(roles)) {}

  /// With as many rows as before, the view keeps its focus and its place.
  void set(QList<Row> rows);
  int count() const { return static_cast<int>(rows_.size()); }

  int rowCount(const QModelIndex& /*parent*/) const override { return count(); }
  QVariant data(const QModelIndex& index, int role) const override;
  QHash<int, QByteArray> roleNames() const override;

 signals:
  void countChanged();

 private:
  QByteArrayList roles_;
  QList<Row> rows_;
};

/// How good something is. Each has a shape as well as a colour.
namespace tone {
Q_NAMESPACE
QML_NAMED_ELEMENT(Tone)
/// Fair asks the user to take care, and Bad is a fault. Neither tells of the patient's health, as
/// Outside does of a value beyond its limits. Begun is a step that is under way.
enum Level { None, Good, Fair, Bad, Open, Outside, Begun };
Q_ENUM_NS(Level)
}  // namespace tone

}  // namespace pftlab
