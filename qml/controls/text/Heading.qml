import QtQuick
import QtQuick.Layouts

Words {
    size: 1.2
    font.weight: Font.DemiBold
    Layout.fillWidth: true
    Accessible.role: Accessible.Heading
}
