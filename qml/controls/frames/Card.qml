import QtQuick
import QtQuick.Controls.Basic
import QtQuick.Layouts

// A column on paper. It is `ems` wide, or takes what is left if that is 0.
Control {
    property real ems: 0
    default property alias content: column.data

    padding: Theme.em
    spacing: Theme.gap
    Layout.fillHeight: true
    Layout.fillWidth: ems === 0
    Layout.preferredWidth: (ems > 0 ? ems : 20) * Theme.em

    contentItem: ColumnLayout { id: column; spacing: (parent as Control).spacing }
    background: Rectangle { radius: 1.5 * Theme.radius; color: Theme.paper; border.color: Theme.line }
}
