<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/vnd.cutscope.project+zip">
    <comment>Cutscope project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="cutscope"/>
    <glob pattern="*.cutscope"/>
    <magic priority="70">
      <match type="string" offset="30" value="mimetypeapplication/vnd.cutscope.project+zip"/>
    </magic>
  </mime-type>
</mime-info>
