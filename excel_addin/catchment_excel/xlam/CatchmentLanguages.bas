Attribute VB_Name = "CatchmentLanguages"
' The language of the ribbon and its messages: the one that the user switched to, or else Excel's own.
Option Explicit

Private Const DUTCH As Long = 19 ' The low ten bits of a language's id, in the Netherlands and in Belgium alike.

Private ribbon As Object
Private current As String

Public Sub OnRibbonLoad(loaded As Object)
    Set ribbon = loaded
End Sub

Public Sub OnTabVisible(control As IRibbonControl, ByRef visible As Variant)
    visible = (control.Tag = CatchmentLanguage())
End Sub

Public Function CatchmentLanguage() As String
    If current = "" Then current = ChosenLanguage()
    If current <> "en" And current <> "nl" Then current = ExcelLanguage()
    CatchmentLanguage = current
End Function

' After an error in any macro, Excel has forgotten the ribbon. The tab then follows at the next start.
Public Sub CatchmentShowLanguage(ByVal language As String)
    current = language
    If Not ribbon Is Nothing Then ribbon.Invalidate
End Sub

Public Function InLanguage(ByVal inEnglish As String, ByVal inDutch As String) As String
    If CatchmentLanguage() = "nl" Then InLanguage = inDutch Else InLanguage = inEnglish
End Function

Private Function ChosenLanguage() As String
    On Error Resume Next ' One tab must show, whatever state the settings are in.
    ChosenLanguage = GetConfig("LANGUAGE", "", "user")
End Function

' Bound late and tried in turn, since Windows and macOS each have their own way to ask.
Private Function ExcelLanguage() As String
    Dim host As Object
    Dim found As Long
    Set host = Application
    On Error Resume Next
    found = host.LanguageSettings.LanguageID(2)
    If found = 0 Then found = host.LocalizedLanguage
    On Error GoTo 0
    If (found And 1023) = DUTCH Then ExcelLanguage = "nl" Else ExcelLanguage = "en"
End Function
