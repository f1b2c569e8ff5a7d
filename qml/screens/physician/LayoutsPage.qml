pragma ComponentBehavior: Bound
import QtQuick
import QtQuick.Layouts
import PftLab.Controls
import PftLab.Models

RowLayout {
    id: page

    readonly property LayoutEditor editor: Lab.layouts

    component Option: Line {
        id: option

        required property int index
        required property int list
        required property string label
        required property bool on

        spacing: 0

        Tick { text: option.label; ticked: option.on; onClicked: Lab.layouts.toggle(option.list, option.index) }
        PushButton {
            text: "↑"
            visible: option.list < 2
            enabled: option.index > 0
            flat: true
            implicitHeight: 1.9 * Theme.em
            leftPadding: 0.5 * Theme.em
            rightPadding: leftPadding
            Accessible.name: qsTr("Move up: %1").arg(option.label)
            onClicked: Lab.layouts.moveUp(option.list, option.index)
        }
    }

    spacing: Theme.gap
    Component.onCompleted: editor.open()

    Card {
        ems: 46
        spacing: 0.4 * Theme.em

        Line {
            Choice { label: qsTr("Layout"); options: page.editor.names; current: page.editor.chosen; onChosen: place => page.editor.chosen = place }
            Field { label: qsTr("Save it as"); text: page.editor.name; onEdited: page.editor.name = text }
        }
        Scroller {
            Field { label: qsTr("Title"); text: page.editor.title; onEdited: page.editor.title = text }
            Line {
                Field { label: qsTr("Head, such as the address"); text: page.editor.head; onEdited: page.editor.head = text }
                Field { label: qsTr("Foot"); text: page.editor.foot; onEdited: page.editor.foot = text }
            }
            Line {
                Field {
                    label: qsTr("Rows, in their order")
                    hint: qsTr("All, or such as FEV1, FVC, TLC")
                    text: page.editor.rows
                    Layout.preferredWidth: 26 * Theme.em
                    onEdited: page.editor.rows = text
                }
                Choice {
                    label: qsTr("Earlier visits")
                    options: ["0", "1", "2", "3", "4", "5", "6"]
                    current: page.editor.earlierVisits
                    onChosen: place => page.editor.earlierVisits = place
                }
            }
            Line {
                ColumnLayout {
                    spacing: 0
                    Layout.alignment: Qt.AlignTop
                    Layout.preferredWidth: 1

                    Heading { text: qsTr("Sections"); size: 1 }
                    Repeater { model: page.editor.sections; delegate: Option {} }
                }
                ColumnLayout {
                    spacing: 0
                    Layout.alignment: Qt.AlignTop
                    Layout.preferredWidth: 1

                    Heading { text: qsTr("Columns"); size: 1 }
                    Repeater { model: page.editor.columns; delegate: Option {} }
                    Heading { text: qsTr("Plots"); size: 1; topPadding: 0.8 * Theme.em }
                    Repeater { model: page.editor.plots; delegate: Option {} }
                }
            }
        }
        Banner { text: page.editor.problem }
        Line {
            Note { text: page.editor.isUsual ? qsTr("Reports are signed in this layout.") : "" }
            Spring { visible: !page.editor.isUsual }
            PushButton { text: qsTr("Save, and sign in it"); visible: !page.editor.isUsual; onClicked: page.editor.save(true) }
            PushButton { text: qsTr("Save"); primary: true; onClicked: page.editor.save(false) }
        }
    }
    Card {
        Note { text: qsTr("A virtual patient's report. Every layout keeps the identity, the headline, any doubt, the reasons for what is withheld, and the signature.") }
        Listing {
            id: pages

            label: qsTr("Preview")
            model: page.editor.preview.pageCount
            emptyTitle: qsTr("One moment")
            spacing: Theme.gap
            keyNavigationEnabled: false
            delegate: PageItem {
                required property int index

                report: page.editor.preview
                place: index
                width: pages.width - Theme.em
                height: width * aspect
            }
        }
    }
}
