' Answers Python's questions about open workbooks. docs/developing/addin.md lists them. It only reads, and
' hosts/excel/facts.py does the interpreting. Ranges are Objects, as old Excels lack some members.
Option Explicit

Private Const FEW_CELLS As Long = 128

' Set when a value was asked for that Excel has yet to calculate.
Public IsEarly As Boolean

' The questions, each of which starts with a null character, and then the reply to each.
Public Function Replies(ByVal questions As String) As Variant
    Dim asked() As String, found() As Variant, index As Long
    asked = Split(" " & questions, vbNullChar)
    ReDim found(0 To UBound(asked))
    found(0) = questions
    For index = 1 To UBound(asked)
        If Not IsEarly Then found(index) = ReplyTo(asked(index))
    Next index
    Replies = found
End Function

' Sets IsEarly if Excel has yet to calculate a cell of the block, which then reads as empty.
Public Sub CheckCalculated(ByVal block As Object)
    Dim found As Variant, item As Variant, hasEmpty As Boolean
    If IsEarly Then Exit Sub
    If Not HoldsResults(block) Then Exit Sub
    found = block.Value2
    If Not IsArray(found) Then
        IsEarly = IsEmpty(found)
        Exit Sub
    End If
    For Each item In found
        hasEmpty = IsEmpty(item)
        If hasEmpty Then Exit For
    Next item
    If Not hasEmpty Then Exit Sub
    CheckCalculated Half(block, True)
    CheckCalculated Half(block, False)
End Sub

Private Function ReplyTo(ByVal question As String) As Variant
    Dim parts() As String, book As Object, page As Object
    On Error GoTo Refused
    parts = Split(question, "/")
    Set book = Workbooks(parts(1))
    If Len(parts(2)) > 0 Then Set page = book.Worksheets(parts(2))
    Select Case parts(0)
        Case "sheets": ReplyTo = SheetsOf(book)
        Case "names": ReplyTo = NamesOf(book)
        Case "name": ReplyTo = NamesLike(parts(3), book, page)
        Case "tables": ReplyTo = TablesOf(book)
        Case "iteration": ReplyTo = IterationLimits()
        Case "calendar": ReplyTo = Fields(Array(IIf(book.Date1904, 1904, 1900)))
        Case "file": ReplyTo = Fields(Array(book.Path, book.FullName))
        Case "extent": ReplyTo = Fields(Array(LastUsed(page, True), LastUsed(page, False)))
        Case "formulas": ReplyTo = FormulasIn(page.Range(parts(3)))
        Case "values"
            CheckCalculated page.Range(parts(3))
            ReplyTo = page.Range(parts(3)).Value2
        Case "percent", "dates": ReplyTo = FormatsIn(page.Range(parts(3)))
        Case "merged": ReplyTo = SpansIn(page.Range(parts(3)), "merged")
        Case "hidden": ReplyTo = FirstHiddenRow(page.Range(parts(3)))
        Case Else: Err.Raise 5, , "This add-in is older than the installed betasheet. Restart Excel."
    End Select
    Exit Function
Refused:
    ReplyTo = vbNullChar & Err.Description
End Function

Private Function SheetsOf(ByVal book As Object) As String
    Dim page As Object, found As String
    For Each page In book.Worksheets
        found = found & Fields(Array(page.Name))
    Next page
    SheetsOf = found
End Function

' Str writes a decimal point, whatever the regional settings.
Private Function IterationLimits() As String
    If Application.Iteration Then IterationLimits = Fields(Array(Application.MaxIterations, Str$(Application.MaxChange)))
End Function

Private Function NamesOf(ByVal book As Object) As String
    Dim defined As Object, found As String
    For Each defined In book.Names
        found = found & Definition(defined)
    Next defined
    NamesOf = found
End Function

' Asked for a workbook's name, Excel may give a sheet's of the same spelling. Then all are sent.
Private Function NamesLike(ByVal spelling As String, ByVal book As Object, ByVal page As Object) As String
    Dim found As String
    found = NameIn(book, spelling)
    If InStr(Split(found & vbNullChar, vbNullChar)(0), "!") > 0 Then found = NamesOf(book)
    If Not page Is Nothing Then found = found & NameIn(page, spelling)
    NamesLike = found
End Function

Private Function NameIn(ByVal owner As Object, ByVal spelling As String) As String
    On Error GoTo Failed
    NameIn = Definition(owner.Names(spelling))
    Exit Function
Failed:
    If Err.Number <> 1004 Then Err.Raise Err.Number, , Err.Description
End Function

' RefersTo moves with the active cell. A name that cannot be read has no text, and matters only where it is used.
Private Function Definition(ByVal defined As Object) As String
    Definition = Fields(Array(defined.Name, ""))
    On Error Resume Next
    Definition = Fields(Array(defined.Name, defined.RefersToR1C1))
End Function

Private Function TablesOf(ByVal book As Object) As String
    Dim page As Object, table As Object, heading As Object, found As String
    For Each page In book.Worksheets
        For Each table In page.ListObjects
            found = found & Fields(Array(table.Name, page.Name, table.Range.Address, CLng(table.ShowHeaders), CLng(table.ShowTotals)))
            For Each heading In table.ListColumns
                found = found & Fields(Array(heading.Name))
            Next heading
        Next table
    Next page
    TablesOf = found
End Function

' The last row or column with contents. UsedRange counts formats too, and Find and End pass over some rows.
Private Function LastUsed(ByVal page As Object, ByVal ofRows As Boolean) As Long
    Dim low As Long, high As Long, middle As Long, beyond As Object, isUsed As Boolean
    low = 1
    If ofRows Then high = page.Rows.Count Else high = page.Columns.Count
    Do While low < high
        middle = (low + high) \ 2
        If ofRows Then Set beyond = page.Rows(middle + 1).Resize(high - middle) Else Set beyond = page.Columns(middle + 1).Resize(, high - middle)
        ' Only typed cells are counted, as counting a formula would make the caller depend on it.
        isUsed = HoldsResults(beyond)
        If Not isUsed Then isUsed = Application.WorksheetFunction.CountA(beyond) > 0
        If isUsed Then low = middle + 1 Else high = middle
    Loop
    LastUsed = low
End Function

Private Function FormulasIn(ByVal block As Object) As String
    FormulasIn = CellFormulas(block) & SpansIn(block, "array") & SpansIn(block, "spill")
End Function

Private Function CellFormulas(ByVal block As Object) As String
    Dim texts As Variant, down As Long, across As Long, breadth As Long, found As String, kind As String
    If Not Somewhere(block.HasFormula) Then Exit Function
    If block.Count > FEW_CELLS Or (block.Count > 1 And IsConcealed(block)) Then
        CellFormulas = CellFormulas(Half(block, True)) & CellFormulas(Half(block, False))
        Exit Function
    End If
    kind = IIf(Abilities.HasSpills, "spill", "plain")
    texts = TextsIn(block, Abilities.HasSpills)
    breadth = block.Columns.Count
    For down = 1 To block.Rows.Count
        For across = 1 To breadth
            If Left$(ItemOf(texts, down, across), 1) = "=" Then
                ' Typed text can start with = too.
                With block.Cells(down, across)
                    If .HasFormula Then found = found & Fields(Array(.Address, kind, ItemOf(texts, down, across)))
                End With
            End If
        Next across
    Next down
    CellFormulas = found
End Function

' A formula that Excel will not show is a bare equals sign.
Private Function TextsIn(ByVal block As Object, ByVal asFormula2 As Boolean) As Variant
    If IsConcealed(block) Then
        TextsIn = "="
    ElseIf asFormula2 Then
        TextsIn = block.Formula2
    Else
        TextsIn = block.Formula
    End If
End Function

Private Function IsConcealed(ByVal block As Object) As Boolean
    If block.Worksheet.ProtectContents Then IsConcealed = Somewhere(block.FormulaHidden)
End Function

' Each array, spill or merged area that touches the block. Of a range only False is believed.
Private Function SpansIn(ByVal block As Object, ByVal kind As String) As String
    Dim span As Object, text As String, found As String, height As Long, breadth As Long
    If Not HasSpan(block, kind) Then Exit Function
    If Not HasSpan(block.Cells(1, 1), kind) Then
        SpansIn = SpansIn(Half(block, True), kind) & SpansIn(Half(block, False), kind)
        Exit Function
    End If
    Set span = SpanAt(block.Cells(1, 1), kind)
    If span Is Nothing Then
        ' It may be no part of the model. If it is, a formula that cannot be read is an error.
        Set span = block.Cells(1, 1)
        text = "=?"
    ElseIf kind <> "merged" Then
        text = TextsIn(span.Cells(1, 1), kind = "spill")
    End If
    found = Fields(Array(span.Address, kind, text))
    ' The rest of the block lies below the span, and to its right.
    height = span.Row + span.Rows.Count - block.Row
    breadth = span.Column + span.Columns.Count - block.Column
    If breadth < block.Columns.Count Then
        found = found & SpansIn(block.Cells(1, breadth + 1).Resize(block.Rows.Count, block.Columns.Count - breadth), kind)
    Else
        breadth = block.Columns.Count
    End If
    If height < block.Rows.Count Then found = found & SpansIn(block.Cells(height + 1, 1).Resize(block.Rows.Count - height, breadth), kind)
    SpansIn = found
End Function

Private Function HasSpan(ByVal block As Object, ByVal kind As String) As Boolean
    Select Case kind
        Case "array": HasSpan = Somewhere(block.HasArray)
        Case "merged": HasSpan = Somewhere(block.MergeCells)
        Case "spill": If Abilities.HasSpills Then HasSpan = Somewhere(block.HasSpill)
    End Select
End Function

' Nothing for a spill whose extent Excel will not tell.
Private Function SpanAt(ByVal first As Object, ByVal kind As String) As Object
    Select Case kind
        Case "array": Set SpanAt = first.Worksheet.Range(ArrayEnd(ArrayEnd(first, -1, 0), 0, -1), ArrayEnd(ArrayEnd(first, 1, 0), 0, 1))
        Case "merged": Set SpanAt = first.MergeArea
        Case "spill"
            On Error Resume Next
            Set SpanAt = first.SpillParent.SpillingToRange
    End Select
End Function

' CurrentArray does not work inside a function. A range that meets two arrays has Null for HasArray.
Private Function ArrayEnd(ByVal start As Object, ByVal down As Long, ByVal across As Long) As Object
    Dim page As Object, beyond As Object, text As String, room As Long, steps As Long
    Set page = start.Worksheet
    Set ArrayEnd = start
    text = TextsIn(start, False)
    If down + across < 0 Then room = IIf(down, start.Row, start.Column) - 1 Else room = IIf(down, page.Rows.Count - start.Row, page.Columns.Count - start.Column)
    For steps = 1 To room
        Set beyond = start.Offset(steps * down, steps * across)
        If Not beyond.HasArray Then Exit For
        If TextsIn(beyond, False) <> text Or IsNull(page.Range(start, beyond).HasArray) Then Exit For
        Set ArrayEnd = beyond
    Next steps
End Function

Private Function FormatsIn(ByVal block As Object) As String
    If IsNull(block.NumberFormat) Then
        FormatsIn = FormatsIn(Half(block, True)) & FormatsIn(Half(block, False))
    Else
        FormatsIn = Fields(Array(block.Address, block.NumberFormat))
    End If
End Function

' Row by row, as Hidden says nothing sure of a mixed range.
Private Function FirstHiddenRow(ByVal block As Object) As String
    Dim down As Long
    For down = block.Row To block.Row + block.Rows.Count - 1
        If block.Worksheet.Rows(down).Hidden Then
            FirstHiddenRow = Fields(Array(down))
            Exit Function
        End If
    Next down
End Function

Private Function HoldsResults(ByVal block As Object) As Boolean
    HoldsResults = Somewhere(block.HasFormula) Or HasSpan(block, "spill")
End Function

' Columns are split first, as like cells mostly run down a sheet.
Private Function Half(ByVal block As Object, ByVal isFirst As Boolean) As Object
    Dim height As Long, breadth As Long
    height = block.Rows.Count
    breadth = block.Columns.Count
    If breadth > 1 Then
        If isFirst Then Set Half = block.Resize(height, breadth \ 2) Else Set Half = block.Cells(1, breadth \ 2 + 1).Resize(height, breadth - breadth \ 2)
    Else
        If isFirst Then Set Half = block.Resize(height \ 2, 1) Else Set Half = block.Cells(height \ 2 + 1, 1).Resize(height - height \ 2, 1)
    End If
End Function

' Whether a range's property holds for some of its cells. Excel gives Null for a mixture.
Private Function Somewhere(ByVal flag As Variant) As Boolean
    If IsNull(flag) Then Somewhere = True Else Somewhere = flag
End Function

' One cell's property comes bare, and not in an array.
Private Function ItemOf(ByRef items As Variant, ByVal down As Long, ByVal across As Long) As Variant
    If IsArray(items) Then ItemOf = items(down, across) Else ItemOf = items
End Function

Private Function Fields(ByVal items As Variant) As String
    Fields = Join(items, vbNullChar) & vbNullChar
End Function
