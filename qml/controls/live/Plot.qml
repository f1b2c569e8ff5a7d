import QtQuick
import QtQuick.Layouts
import PftLab.Models

PlotItem {
    // Its share of a row, or of a column.
    property real weight: 1

    ink: Theme.ink
    Layout.fillWidth: true
    Layout.fillHeight: true
    Layout.preferredWidth: 100 * weight
    Layout.preferredHeight: 100 * weight
    Accessible.role: Accessible.Chart
    Accessible.name: title
}
