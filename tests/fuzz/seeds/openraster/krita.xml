<!DOCTYPE DOC PUBLIC 'krita' 'krita.dtd'>
<DOC><IMAGE width="4" height="4" x-res="300" y-res="300"><layers/></IMAGE></DOC>
