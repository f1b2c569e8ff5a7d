import QtQuick
import QtQuick.Layouts

// A column on paper. It is `ems` wide, or takes what is left if that is 0.
Rectangle {
    id: card

    property real ems: 0
    property real padding: Theme.em
    property alias spacing: column.spacing
    default property alias content: column.data

    implicitHeight: column.implicitHeight + 2 * padding
    radius: 1.5 * Theme.radius
    color: Theme.paper
    border.color: Theme.line
    Layout.fillHeight: true
    Layout.fillWidth: ems === 0
    Layout.preferredWidth: (ems > 0 ? ems : 20) * Theme.em

    ColumnLayout { id: column; anchors.fill: parent; anchors.margins: card.padding; spacing: Theme.gap }
}
