<xkbConfigRegistry>
  <modelList><model><configItem><name>m</name><vendor>V &amp; W</vendor></configItem></model></modelList>
  <layoutList><layout>
    <configItem popularity="exotic"><name>l</name><languageList><iso639Id>eng</iso639Id></languageList></configItem>
    <variantList><variant><configItem><name><![CDATA[v]]></name></configItem></variant></variantList>
  </layout></layoutList>
  <optionList><group allowMultipleSelection="true">
    <configItem><name>g</name></configItem><option><configItem><name>g:o</name></configItem></option>
  </group></optionList>
</xkbConfigRegistry>
