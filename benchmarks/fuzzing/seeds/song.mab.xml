<datei><datensatz typ="h" status="n" mabVersion="M2.0"><feld nr="001" ind=" ">m1</feld>
<feld nr="051" ind=" ">mm|||||</feld>
<feld nr="100" ind=" ">Schubert, Franz &lt;1797-1828></feld>
<feld nr="104" ind="b">Böhm, Theobald ¬[Bearbeiter]¬</feld>
<feld nr="304" ind=" ">Winterreise &lt;Lindenbaum> / Arr.</feld>
<feld nr="331" ind=" ">¬Der¬ Lindenbaum</feld>
<feld nr="410" ind=" ">Leipzig</feld>
<feld nr="412" ind=" ">Peters</feld>
<feld nr="425" ind="a">1895</feld></datensatz></datei>
