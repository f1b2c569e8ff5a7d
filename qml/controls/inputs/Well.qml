import QtQuick

// The ground of what can be typed in or chosen from.
Rectangle {
    property bool active: false

    radius: Theme.radius
    color: enabled ? Theme.paper : Theme.page
    border.color: active ? Theme.accent : Theme.edge
    border.width: active ? 2 : 1
}
