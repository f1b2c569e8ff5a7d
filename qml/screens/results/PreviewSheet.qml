import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

Sheet {
    id: sheet

    title: qsTr("The report")
    ems: 64
    height: 47 * Theme.em
    action: qsTr("Print…")
    onAccepted: Lab.preview.sendToPrinter()
    onClosed: Lab.preview.clear()
    buttons: [
        PushButton { text: qsTr("Save as PDF…"); onClicked: dialog.open() },
        Choice {
            spokenName: qsTr("Layout")
            visible: Lab.preview.layouts.length > 0
            options: Lab.preview.layouts
            current: Lab.preview.layout
            Layout.preferredWidth: 16 * Theme.em
            onChosen: place => Lab.preview.layout = place
        }
    ]

    Listing {
        id: pages
        label: qsTr("Pages")
        model: Lab.preview.pageCount
        spacing: Theme.gap
        focus: true
        keyNavigationEnabled: false
        Keys.onUpPressed: flick(0, 80 * Theme.em)
        Keys.onDownPressed: flick(0, -80 * Theme.em)
        delegate: PageItem {
            required property int index

            report: Lab.preview
            place: index
            width: 60 * Theme.em
            height: width * aspect
        }
    }
    Connections {
        target: Lab.preview
        function onOpened(): void { sheet.open() }
    }
    FileSheet {
        id: dialog
        title: qsTr("Save the report")
        suggestion: Lab.preview.fileName
        onChosen: files => Lab.preview.save(files[0])
    }
}
